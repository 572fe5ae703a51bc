"use strict";
// Numbers in words, and elements whose text is only ever text.

const numberFormats = new Map();

/** As `wording.figure`: thousands separators, no exponent, about `digits` significant digits. */
function figure(value, digits = 6) {
  if (value === null) return "–";
  if (value === 0) return "0";
  const decimals = Math.min(20, Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(value)))));
  if (!numberFormats.has(decimals)) {
    numberFormats.set(decimals, new Intl.NumberFormat("en-US", { maximumFractionDigits: decimals }));
  }
  return numberFormats.get(decimals).format(value);
}

const CURRENCY_SIGN = /^\p{Sc}$/u;
const MAGNITUDES = [
  [1e12, "trillion"],
  [1e9, "billion"],
  [1e6, "million"],
];

function magnitude(value) {
  return MAGNITUDES.find(([size]) => Math.abs(value) >= size) ?? [1, ""];
}

/** A rounded figure for prose: "1.25 million". */
function roughly(value, digits = 3) {
  const [size, word] = magnitude(value);
  return withUnit(figure(Number((value / size).toPrecision(digits)), digits), word);
}

function withUnit(text, unit) {
  if (CURRENCY_SIGN.test(unit)) return unit + text;
  return unit ? `${text} ${unit}` : text;
}

function percent(share, digits = 3) {
  return share === null ? "–" : `${figure(Number((share * 100).toFixed(digits)), digits)}%`;
}

function change(share, digits = 3) {
  const text = percent(Math.abs(share), digits);
  return text === "0%" ? text : (share < 0 ? "−" : "+") + text;
}

function listed(words) {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} and ${words.at(-1)}`;
}

/** The largest of 1, 2 or 5 times a power of ten that is at most `value`. */
function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((step) => step * power <= value) ?? 1);
}

function extent(values) {
  return values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);
}

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat().filter((child) => child !== null));
  return element;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function embeddedData(element) {
  return JSON.parse(element.querySelector(":scope > script[type='application/json']").textContent);
}

const ruler = document.createElement("canvas").getContext("2d");
const typeface = getComputedStyle(document.documentElement).getPropertyValue("--sans");

function textWidth(text, size = 12, weight = 400) {
  ruler.font = `${weight} ${size}px ${typeface}`;
  return ruler.measureText(text).width;
}

/** The area that two boxes of [left, top, right, bottom] have in common. */
function overlap(a, b) {
  const across = Math.min(a[2], b[2]) - Math.max(a[0], b[0]);
  const down = Math.min(a[3], b[3]) - Math.max(a[1], b[1]);
  return Math.max(0, across) * Math.max(0, down);
}

/** Of several boxes for a label, the first that covers least and stays in the frame. */
function clearest(boxes, taken, frame) {
  const costs = boxes.map((box) => {
    const outside = overlap(box, box) - overlap(box, frame);
    return Math.round(taken.reduce((sum, other) => sum + overlap(box, other), 3 * outside));
  });
  const covered = Math.min(...costs);
  return { box: boxes[costs.indexOf(covered)], covered };
}

/** Boxes of one size round a point, `gap` away from it, in the given directions. */
function boxesAround([x, y], [width, height], gap, directions) {
  return directions.map(([right, down]) => {
    const reach = right && down ? gap * 0.75 : gap;
    const left = x + right * (reach + width / 2) - width / 2;
    const top = y + down * (reach + height / 2) - height / 2;
    return [left, top, left + width, top + height];
  });
}

function square([x, y], radius) {
  return [x - radius, y - radius, x + radius, y + radius];
}

function capitalised(text) {
  return text[0].toUpperCase() + text.slice(1);
}
