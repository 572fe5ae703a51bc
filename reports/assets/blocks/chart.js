// Draws the charts of `charts.py`.

const DOTTED = ["dots", "rings", "joined"];
const LABEL_SIDES = [
  [1, -1],
  [1, 0],
  [0, -1],
  [-1, 1],
  [-1, 0],
  [0, 1],
  [1, 1],
  [-1, -1],
];

// The corners of each shape but the circle, in radii from its centre.
const CORNERS = {
  square: [[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
  triangle: [[0, -1.4], [1.3, 0.9], [-1.3, 0.9]],
  diamond: [[0, -1.35], [1.35, 0], [0, 1.35], [-1.35, 0]],
  wedge: [[0, 1.4], [1.3, -0.9], [-1.3, -0.9]],
};

function dotPath(shape, [x, y], radius) {
  if (!CORNERS[shape]) return `M${x - radius},${y}a${radius},${radius} 0 1,0 0,-0.01z`;
  return `M${CORNERS[shape].map(([across, down]) => [x + across * radius, y + down * radius]).join(" ")}z`;
}

function drawSeries({ style, colour, dashes, shape }, spots, radius) {
  const parts = [];
  if (["line", "dashed", "joined"].includes(style)) {
    const own = dashes?.length ? { "stroke-dasharray": dashes.join(" ") } : {};
    const pattern = style === "dashed" ? { "stroke-dasharray": "4 3", "stroke-width": 1.3 } : own;
    const line = { points: spots.join(" "), fill: "none", stroke: colour, "stroke-width": 1.8, ...pattern };
    parts.push(svg("polyline", { ...line, "stroke-linejoin": "round" }));
  }
  if (DOTTED.includes(style) || spots.length === 1) {
    const paint =
      style === "rings" ? { fill: "none", stroke: colour, "stroke-width": 1.2 } : { fill: colour };
    parts.push(svg("path", { d: spots.map((spot) => dotPath(shape, spot, radius)).join(""), ...paint }));
  }
  return svg("g", {}, parts);
}

/** Where colours repeat, a key shows both the dashes and the shape that tell its series from the others. */
function keySample(one, repeating) {
  const width = repeating ? 40 : 19;
  const dots = one.style === "dots" || one.style === "rings";
  const line = drawSeries({ ...one, style: one.style === "dashed" ? "dashed" : "line" }, [[0, 6], [width, 6]]);
  const dot = drawSeries({ ...one, style: dots ? one.style : "dots" }, [[width - 5, 6]], 3.5);
  const parts = repeating && one.style !== "dashed" ? [line, dot] : [dots ? dot : line];
  return svg("svg", { width, height: 12, "aria-hidden": "true" }, parts);
}

function chartKey(series) {
  const named = new Map(series.filter((one) => one.label && !one.tag).map((one) => [one.label, one]));
  const repeating = series.some((one) => CORNERS[one.shape]);
  return html(
    "p",
    { class: repeating ? "chart-key many" : "chart-key" },
    [...named.values()].map((one) => html("span", {}, keySample(one, repeating), one.label)),
  );
}

function labelIn([left, top, right, bottom], text, attributes) {
  const middle = { x: (left + right) / 2, y: (top + bottom) / 2 + 4.5, "text-anchor": "middle" };
  return svg("text", { ...middle, ...attributes }, text);
}

function drawMark(mark, [x, y], taken, frame) {
  const size = [textWidth(mark.label, 12, 700) + 4, 16];
  const boxes = [30, 48].flatMap((gap) => boxesAround([x, y], size, gap, LABEL_SIDES));
  const { box } = clearest(boxes, taken, frame);
  const [x2, y2] = [Math.min(Math.max(x, box[0]), box[2]), Math.min(Math.max(y, box[1]), box[3])];
  const start = 8 / Math.hypot(x2 - x, y2 - y);
  taken.push(box, square([(x + x2) / 2, (y + y2) / 2], 6));
  return svg(
    "g",
    {},
    svg("circle", { cx: x, cy: y, r: 8, class: "ring" }),
    svg("line", { x1: x + (x2 - x) * start, y1: y + (y2 - y) * start, x2, y2, class: "leader" }),
    labelIn(box, mark.label, { class: "mark-label" }),
  );
}

/** Each tag once, where there is room, beside the longest series that has it. */
function drawTags(drawn, taken, frame) {
  const length = ({ spots }) => Math.hypot(spots[0][0] - spots.at(-1)[0], spots[0][1] - spots.at(-1)[1]);
  const tagged = drawn.filter(({ series, spots }) => series.tag && spots.length);
  const written = new Set();
  return tagged
    .sort((a, b) => length(b) - length(a))
    .map(({ series, spots }) => {
      if (written.has(series.tag)) return null;
      const size = [textWidth(series.tag, 13, 700) + 2, 13];
      const anchors = [0.5, 0.25, 0.75].map((share) => spots[Math.floor(spots.length * share)]);
      const boxes = anchors.flatMap((spot) => boxesAround(spot, size, 8, LABEL_SIDES));
      const { box, covered } = clearest(boxes, taken, frame);
      if (covered > 12) return null;
      written.add(series.tag);
      taken.push(box);
      const ink = `fill: color-mix(in srgb, ${series.colour} 78%, black)`;
      return labelIn(box, series.tag, { class: "tag", style: ink });
    });
}

function drawRule(rule, y, taken, [left, top, right, bottom]) {
  const width = textWidth(rule.label, 12, 700);
  const boxes = [right - width, left + 4].flatMap((x) =>
    [y - 17, y + 2].map((v) => [x, v, x + width, v + 15]),
  );
  const { box } = clearest(boxes, taken, [left, top - 10, right, bottom]);
  taken.push(box);
  return svg(
    "g",
    {},
    svg("line", { x1: left, x2: right, y1: y, y2: y, class: "rule" }),
    labelIn(box, rule.label, { class: "rule-label" }),
  );
}

function chartImage(spec, width, height, ...parts) {
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": spec.title }, ...parts);
}

/** Draw points and lines. Returns the image, and `place`, which gives a point's position in it. */
function drawChart(element, spec, width) {
  const height = Math.round(Math.min(400, Math.max(290, width * 0.7)));
  const points = [...spec.series.flatMap((one) => one.points), ...spec.marks.map(({ x, y }) => [x, y])];
  const across = makeBottomScale(
    spec.x,
    points.map(([x]) => x),
    width - 50,
  );
  const up = makeScale(spec.y, [...points.map(([, y]) => y), ...spec.rules.map(({ y }) => y)], height / (spec.y.best ? 72 : 55));
  const margin = Math.max(0, ...up.ticks.flatMap(({ text, over }) => [textWidth(text), textWidth(over, 11)]));
  const frame = [margin + 9, 28, width - 8, height - (spec.x.best ? 50 : 38)];
  const placeX = (x) => frame[0] + across.share(x) * (frame[2] - frame[0]);
  const placeY = (y) => frame[3] - up.share(y) * (frame[3] - frame[1]);
  const place = ([x, y]) => [placeX(x), placeY(y)].map((v) => Math.round(v * 10) / 10);
  const drawn = spec.series.map((series) => ({ series, spots: series.points.map(place) }));
  const dots = spec.series.flatMap((one) => (DOTTED.includes(one.style) ? one.points : [])).length;
  const radius = dots > 900 ? 2 : dots > 60 ? 2.8 : 4;
  const taken = drawn.flatMap(({ spots }) => spots.map((spot) => square(spot, radius + 1)));
  const image = chartImage(
    spec,
    width,
    height,
    drawBottomAxis(across, placeX, frame, height),
    drawLeftAxis(up, placeY, frame),
    spec.rules.map((rule) => drawRule(rule, placeY(rule.y), taken, frame)),
    drawn.map(({ series, spots }) => drawSeries(series, spots, radius)),
    spec.marks.map((mark) => drawMark(mark, place([mark.x, mark.y]), taken, frame)),
    drawTags(drawn, taken, frame),
  );
  element.replaceChildren(image, chartKey(spec.series));
  return { image, place, frame };
}

function drawBox({ label, colour, values, quartiles }, place, y) {
  const name = svg("text", { x: 0, y: y - 15, class: "mark-label" }, label);
  if (!quartiles) return name;
  const [least, lower, median, upper, most] = quartiles.map(place);
  const spots = values.map((value, k) => [place(value), y + ((k * 7) % 11) - 5]);
  const box = { x: lower, y: y - 9, width: upper - lower, height: 18 };
  return svg(
    "g",
    {},
    svg("title", {}, `${label}: median ${figure(quartiles[2], 4)}`),
    name,
    svg("line", { x1: least, x2: most, y1: y, y2: y, stroke: colour }),
    svg("rect", { ...box, fill: colour, "fill-opacity": 0.18, stroke: colour }),
    drawSeries({ style: "dots", colour }, spots, 2.3),
    svg("line", { x1: median, x2: median, y1: y - 11, y2: y + 11, class: "ring" }),
  );
}

function drawBoxPlot(element, spec, width) {
  const height = spec.boxes.length * 46 + 54;
  const frame = [14, 0, width - 14, height - 46];
  const scale = makeBottomScale(
    spec.x,
    spec.boxes.flatMap((box) => box.values),
    width,
  );
  const place = (value) => frame[0] + scale.share(value) * (frame[2] - frame[0]);
  element.replaceChildren(
    chartImage(
      spec,
      width,
      height,
      drawBottomAxis(scale, place, frame, height),
      spec.boxes.map((box, row) => drawBox(box, place, row * 46 + 30)),
    ),
  );
}

/** Call `draw` with the element's width now, whenever that changes, and for the printed page. */
function keepDrawn(element, draw) {
  let drawnAt = null;
  const redraw = () => {
    const width = element.clientWidth || drawnAt || 560;
    if (width !== drawnAt) draw((drawnAt = width));
  };
  redraw();
  new ResizeObserver(() => requestAnimationFrame(redraw)).observe(element);
  matchMedia("print").addEventListener("change", redraw);
}

/** Of the targets, each with a `spot` in the image, the nearest to a pointer event, if it is in reach. */
function nearestTarget(image, targets, event, reach) {
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(image.getScreenCTM().inverse());
  let nearest = null;
  for (const target of targets) {
    const distance = Math.hypot(target.spot[0] - x, target.spot[1] - y);
    if (distance < reach) [nearest, reach] = [target, distance];
  }
  return nearest;
}

/** Show `describe`'s lines about the target under the pointer. */
function addTips(element, image, targets, describe) {
  const tip = element.appendChild(html("div", { class: "chart-tip", hidden: "" }));
  image.addEventListener("pointerleave", () => (tip.hidden = true));
  image.addEventListener("pointermove", (event) => {
    const target = event.pointerType === "touch" ? null : nearestTarget(image, targets, event, 40);
    tip.hidden = !target;
    if (!target) return;
    tip.replaceChildren(...describe(target).map((line) => html("div", {}, line)));
    const [x, y] = target.spot;
    tip.style.left = `${Math.max(0, Math.min(x + 12, element.clientWidth - tip.offsetWidth))}px`;
    tip.style.top = `${y - tip.offsetHeight - 12}px`;
  });
}
