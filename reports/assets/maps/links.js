// A design's links as lines on the map.

const BEND = 0.16;

/** Leaflet rounds every point to a whole pixel, which makes an arc wobble. */
const SmoothLines = L.Polyline.extend({
  _projectLatlngs(lines, rings, bounds) {
    const origin = this._map.getPixelOrigin();
    rings.push(...lines.map((line) => line.map((place) => this._map.project(place).subtract(origin))));
    for (const point of rings.flat()) bounds.extend(point);
  },
});

class LinkLines {
  /** `thick` collects the lines that names should keep off. */
  constructor({ leaflet, basemap, places, plan, renderers, drawn }) {
    Object.assign(this, { leaflet, basemap, places, plan, renderers, drawn, thick: [] });
  }

  /** The line between two nodes; two lines, where the short way leaves the map and comes back. */
  strokes({ from, to }) {
    const [a, b] = [this.places[from], this.places[to]];
    if (!this.basemap.geographic || Math.abs(b[1] - a[1]) <= 180) return [[a, b]];
    const turn = 360 * Math.sign(b[1] - a[1]);
    return [
      [a, [b[0], b[1] - turn]],
      [[a[0], a[1] + turn], b],
    ];
  }

  /** An arc that bulges away from the middle of the hubs, so that trunks don't hide one another. */
  bent(line) {
    const { projection } = this.leaflet.options.crs;
    const project = (place) => projection.project(L.latLng(place));
    const [start, end] = line.map(project);
    const hubs = this.plan.hubs.map((site) => project(this.places[site]));
    const middle = hubs.reduce((sum, hub) => sum.add(hub)).divideBy(hubs.length);
    const [chord, away] = [end.subtract(start), start.add(end).divideBy(2).subtract(middle)];
    const outward = Math.sign(chord.x * away.y - chord.y * away.x) || 1;
    const bulge = L.point(-chord.y, chord.x).multiplyBy(2 * BEND * outward);
    return Array.from({ length: 25 }, (_, k) => k / 24).map((t) =>
      projection.unproject(start.add(chord.multiplyBy(t)).add(bulge.multiplyBy(t * (1 - t)))),
    );
  }

  /** Lines that look alike become one shape, because thousands of shapes take seconds. */
  draw({ trunks, spokes, layers }, { lineWidth }, shownLayers) {
    const [shapes, onRoads] = [new Map(), Boolean(this.plan.atlas.roads)];
    const add = (step, pane, color, opacity, { weight = lineWidth(step.flow), ...look } = {}) => {
      const key = [pane, color, opacity, weight].join();
      if (!shapes.has(key)) shapes.set(key, { lines: [], pane, color, opacity, weight, className: pane, ...look });
      const strokes = this.strokes(step);
      const lines = pane === "trunks" && !onRoads && strokes.length === 1 ? [this.bent(strokes[0])] : strokes;
      shapes.get(key).lines.push(...lines);
      if (weight > 2 && pane !== "direct") this.thick.push(...lines);
    };
    const faint = this.plan.single ? 0.25 : 0.45; // territories say the same
    const strong = spokes.length > 300 && !onRoads ? faint : 0.85;
    for (const step of spokes) add(step, "spokes", this.plan.colours[step.hub], step.main ? strong : 0.4);
    // Many hubs have hundreds of trunks, and the slight ones would hide the rest.
    const crowded = trunks.length > 30 && !onRoads;
    for (const step of trunks) {
      add(step, "trunks", TRUNK_COLOUR, !crowded ? 0.72 : lineWidth(step.flow) < 1.5 ? 0.2 : 0.55);
    }
    for (const [kind, { steps }] of Object.entries(layers).filter(([kind]) => shownLayers.includes(kind))) {
      const { pane, color, opacity, dashArray } = layerLook(kind, steps.length);
      const look = { dashArray, className: `${kind}-lines`, lineCap: kind === "slowest" ? "round" : "butt" };
      for (const step of steps) add(step, pane, color, opacity, { ...look, weight: layerWidth(kind, step.flow, lineWidth) });
    }
    for (const { lines, pane, ...style } of shapes.values()) {
      const options = {
        ...style,
        smoothFactor: 0.1,
        interactive: false,
        renderer: this.renderers[pane],
      };
      new SmoothLines(lines, options).addTo(this.drawn);
    }
  }
}
