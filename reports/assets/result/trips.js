// The selected design's trip times: their spread, and the slowest and the late pairs.

function drawHistogram(element, { width: band, shares, marks }, label, width) {
  const [height, end] = [230, Math.max(band * shares.length, ...marks.map(([, time]) => time))];
  const across = makeBottomScale({ label }, [0, end], width - 40);
  const up = makeScale({ label: "Share of flow", percent: true }, [0, Math.max(...shares) * 1.15], 4);
  const frame = [42, 24, width - 8, height - 38];
  const placeX = (x) => frame[0] + across.share(x) * (frame[2] - frame[0]);
  const placeY = (y) => frame[3] - ((up.share(y) - up.share(0)) / (1 - up.share(0))) * (frame[3] - frame[1]);
  const [, promise = Infinity] = marks.find(([, , isPromise]) => isPromise) ?? [];
  const bars = shares.flatMap((share, k) => {
    if (!share) return [];
    // The few slowest trips are what the reader looks for, so no bar is too low to see.
    const [x, tall] = [placeX(k * band), Math.max(1.5, frame[3] - placeY(share))];
    const box = { x, y: frame[3] - tall, width: Math.max(1, placeX((k + 1) * band) - x - 1), height: tall };
    const title = `${figure(k * band, 4)} to ${figure((k + 1) * band, 4)}: ${figure(share * 100, 3)}% of the flow`;
    return svg("rect", { ...box, class: (k + 0.5) * band > promise ? "band late" : "band" }, svg("title", {}, title));
  });
  const lines = marks.map(([text, time, isPromise], row) => {
    const [x, before] = [placeX(time), placeX(time) + textWidth(text, 12, 700) + 4 > frame[2]];
    const place = { x: x + (before ? -4 : 4), y: frame[1] + 10 + 15 * row, "text-anchor": before ? "end" : "start" };
    return svg(
      "g",
      {},
      svg("line", { x1: x, x2: x, y1: frame[1], y2: frame[3], class: isPromise ? "rule" : "leader" }),
      svg("text", { ...place, class: isPromise ? "rule-label" : "mark-label" }, text),
    );
  });
  const axes = [drawBottomAxis(across, placeX, frame, height), drawLeftAxis(up, placeY, frame)];
  element.replaceChildren(chartImage({ title: "The share of flow by trip time" }, width, height, axes, bars, lines));
}

class TripTimes {
  constructor(page) {
    Object.assign(this, { page, element: document.getElementById("trip-spread") });
    keepDrawn(this.element, (width) => this.draw((this.width = width)));
    for (const kind of ["slowest", "late"]) {
      document.getElementById(`map-${kind}`)?.addEventListener("click", () => {
        page.update({ node: null, layers: switched(page.layers, kind, true) });
        document.getElementById("map").scrollIntoView({ block: "nearest" });
      });
    }
  }

  draw(width) {
    const { design, data } = this.page;
    if (design) drawHistogram(this.element, design.trips, data.timeAxis, width);
  }

  list(kind, note) {
    const { design, atlas } = this.page;
    const rows = design.trips[kind].map(([origin, destination, hubs, flow, time]) => [
      pairElements(atlas, origin, destination, hubs),
      figure(flow, 4),
      time,
    ]);
    fill(`${kind}-pairs`, rows.length ? tableOf(["Pair", "Flow", "Time"], rows) : []);
    fill(`${kind}-pairs-note`, note);
    document.getElementById(`map-${kind}`).hidden = !rows.length;
  }

  show() {
    const { page } = this;
    const { late, latePairs } = page.design.trips;
    fill("trips-title", `Trip times of ${page.nameOf(page.design)}`);
    this.draw(this.width);
    this.list("slowest", "The slowest first.");
    const part = late.length < latePairs ? `The ${late.length} with the most flow, of ${figure(latePairs)}.` : "The most flow first.";
    if (document.getElementById("late-pairs")) this.list("late", latePairs ? part : "No pair is late.");
  }
}
