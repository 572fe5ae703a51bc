// Names on the map: every hub's, then those of the busiest nodes that have room.

const NAME_SIDES = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];
const MOST_NAMES = 150;
const LONGEST_NAME = 250;

function boxesAlong(line) {
  return line.slice(1).flatMap((end, k) => {
    const count = Math.min(60, Math.ceil(end.distanceTo(line[k]) / 9));
    const step = end.subtract(line[k]).divideBy(count);
    return Array.from({ length: count }, (_, n) =>
      square([line[k].x + n * step.x, line[k].y + n * step.y], 2.5),
    );
  });
}

/** A long name on a narrow map fits on no side of its dot, unless it slides along. */
function slidInto([left, top, right, bottom], least, most) {
  const shift = Math.min(most - right, Math.max(0, least - left));
  return [left + shift, top, right + shift, bottom];
}

/** `dots` are in order of importance, each with its name, `spot`, `radius` and `kind`. Names keep off `lines`. */
function placeNames(dots, frame, controls, lines) {
  const inside = dots.filter(({ spot }) => overlap(square(spot, 1), frame) > 0);
  const major = inside.filter((dot) => dot.kind !== "node").map(({ spot, radius }) => square(spot, radius));
  const taken = [...controls, ...major, ...lines.flatMap(boxesAlong)];
  const crowded = inside.length > MOST_NAMES;
  if (!crowded) taken.push(...inside.map(({ spot, radius }) => square(spot, radius)));
  let room = crowded ? 0 : ((frame[2] - frame[0]) * (frame[3] - frame[1])) / 6500;
  return inside.flatMap(({ name, spot, radius, kind }) => {
    const minor = kind === "node";
    if (minor && room < 1) return [];
    const width =
      Math.min(
        LONGEST_NAME,
        frame[2] - frame[0] - 50,
        minor ? textWidth(name, 11) : textWidth(name, 13, 700),
      ) + 5;
    const gaps = minor ? [radius + 1] : [radius + 1, radius + 9];
    const boxes = gaps.flatMap((gap) => boxesAround(spot, [width, minor ? 13 : 16], gap, NAME_SIDES));
    if (!minor) boxes.push(...boxes.map((box) => slidInto(box, controls[0][2], frame[2])));
    const { box, covered } = clearest(boxes, taken, frame);
    if (minor && covered > 4) return [];
    taken.push(box);
    room -= 1;
    const style = `left: ${box[0]}px; top: ${box[1]}px; width: ${width}px`;
    return [html("span", { class: `${kind}-label${crowded ? " backed" : ""}`, style, dir: "auto" }, name)];
  });
}
