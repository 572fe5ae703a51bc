// Users' names among our own words, as `result/names.py` writes them.
// A right-to-left name would turn the arrows, commas and numbers beside it round.

const SEPARATOR = /[_/\\.:](?=\p{L})|_(?=\d)/gu;
const RIGHT_TO_LEFT =
  /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u200f\u202b\u202e\u2067\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

/** A name that keeps its own direction, and may go on in the next line after its own separators. */
function nameElement(name) {
  const breaks = [...name.matchAll(SEPARATOR)].map(({ index }) => index + 1).filter((at) => at > 3);
  const parts = [0, ...breaks].map((start, k) => name.slice(start, breaks[k]));
  return html(
    "bdi",
    {},
    parts.flatMap((part, k) => (k ? [html("wbr"), part] : [part])),
  );
}

/** The same for places that take only text, such as a list's options. */
function isolated(name) {
  return RIGHT_TO_LEFT.test(name) ? `\u2068${name}\u2069` : name;
}

/** Elements or lists of them, with `between` between them, and `last` before the last. */
function joined(items, between, last = between) {
  return items.flatMap((item, k) => (k ? [k === items.length - 1 ? last : between, item] : [item])).flat();
}

function listedElements(items) {
  return joined(items, ", ", " and ");
}
