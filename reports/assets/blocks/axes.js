// Scales with round ticks, and the frame that they make round a chart.

function linearTicks(low, high, count, whole) {
  const step = Math.max(roundDown(((high - low) / count) * 1.6), whole ? 1 : 0);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

function logTicks(low, high, count) {
  const first = Math.floor(Math.log10(low));
  const powers = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, k) => 10 ** (first + k));
  for (const steps of [[1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]]) {
    const ticks = powers.flatMap((power) => steps.map((s) => s * power)).filter((v) => v >= low && v <= high);
    if (ticks.length <= count + 1) return ticks.length > 1 ? ticks : linearTicks(low, high, count);
  }
  return powers.filter((v, k) => v >= low && v <= high && k % Math.ceil(powers.length / count) === 0);
}

function overBest(ratio) {
  return ratio < 5 ? change(ratio - 1, 2) : `${figure(ratio, 2)}×`;
}

/** An axis over some values: its ticks, its title, and `share`, which places a value from 0 to 1. */
function makeScale(axis, values, count) {
  const [forth, back] = axis.log ? [Math.log, Math.exp] : [Number, Number];
  const [least, most] = extent(values.length ? values : [1]).map(forth);
  const flat = most - least <= 1e-9 * Math.abs(most);
  const margin = flat ? (axis.log ? 0.5 : Math.abs(most) * 0.02 || (axis.percent ? 0.01 : 1)) : (most - least) * 0.06;
  const [low, high] = [least - margin, most + margin];
  const all = axis.log ? logTicks(back(low), back(high), count) : linearTicks(low, high, count, axis.whole);
  const [size, word] = axis.log ? [1, ""] : magnitude(most);
  const text = (value) => {
    if (axis.percent) return `${figure(value * 100, 10)}%`;
    return value && Math.abs(value) < 1e-5 ? String(Number(value.toPrecision(6))) : figure(value / size, 10);
  };
  const ticks = all
    .filter((value) => value >= 0 || least < 0)
    .map((value) => ({
      value,
      text: text(value),
      over: axis.best && value >= axis.best ? overBest(value / axis.best) : "",
    }));
  const title = word ? `${axis.label}, ${word}s` : axis.label;
  return { ticks, title, share: (value) => (forth(value) - low) / (high - low) };
}

/** A scale with as many ticks as fit side by side. */
function makeBottomScale(axis, values, width) {
  for (let count = width / 70; ; count /= 1.3) {
    const scale = makeScale(axis, values, count);
    const widest = Math.max(...scale.ticks.map(({ text }) => textWidth(text)));
    if (count < 2.5 || (scale.ticks.length + 1) * (widest + 20) < width) return scale;
  }
}

function tickLabel(tick, x, y, anchor) {
  const over = tick.over ? svg("tspan", { x, dy: 13, class: "over-best" }, tick.over) : null;
  return svg("text", { x, y, "text-anchor": anchor }, tick.text, over);
}

function drawBottomAxis(scale, place, [left, top, right, bottom], height) {
  const ticks = scale.ticks.flatMap((tick) => {
    const x = place(tick.value);
    const line = svg("line", { x1: x, x2: x, y1: top, y2: bottom, class: "gridline" });
    return [line, tickLabel(tick, x, bottom + 16, "middle")];
  });
  return svg(
    "g",
    {},
    ticks,
    svg("line", { x1: left, x2: right, y1: bottom, y2: bottom, class: "baseline" }),
    svg("text", { x: right, y: height - 4, "text-anchor": "end", class: "axis-title" }, scale.title),
  );
}

function drawLeftAxis(scale, place, [left, , right]) {
  const ticks = scale.ticks.flatMap((tick) => {
    const y = place(tick.value);
    const line = svg("line", { x1: left, x2: right, y1: y, y2: y, class: "gridline" });
    return [line, tickLabel(tick, left - 7, y + (tick.over ? -1 : 4), "end")];
  });
  return svg("g", {}, ticks, svg("text", { x: 0, y: 12, class: "axis-title" }, scale.title));
}
