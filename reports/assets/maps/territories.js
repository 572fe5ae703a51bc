// Each hub's territory, from the cells that `territories.py` made, and the marks on depots that change hub.

const CHANGE_COLOUR = "#1c2430";

/** A diamond round each place, all in one shape, as large at every zoom. */
const Diamonds = L.Polyline.extend({
  _projectLatlngs(places, rings, bounds) {
    places.forEach((place, k) => {
      const [centre, r] = [this._map.latLngToLayerPoint(place), this.options.radii[k]];
      const ring = [0, 1, 2, 3, 4].map((turn) => centre.add([[r, 0, -r, 0, r][turn], [0, r, 0, -r, 0][turn]]));
      rings.push(ring);
      for (const point of ring) bounds.extend(point);
    });
  },
});

/** For each node, its cell's `corners`, and the node `beyond` the side after each. */
function readCells({ step, cells }) {
  return cells.map((numbers) => {
    const cell = { corners: [], beyond: [] };
    for (let k = 0, x = 0, y = 0; k < numbers.length; k += 3) {
      cell.corners.push(L.latLng((y += numbers[k + 1]) * step, (x += numbers[k]) * step));
      cell.beyond.push(numbers[k + 2]);
    }
    return cell;
  });
}

/** A territory is one shape, so that no seam shows between its cells. */
function drawTerritories({ basemap, plan, renderers, drawn }) {
  const [areas, borders] = [plan.hubs.map(() => []), []];
  basemap.cells ??= readCells(basemap.areas);
  basemap.cells.forEach(({ corners, beyond }, node) => {
    if (!corners.length || !plan.atlas.volume(node)) return;
    areas[plan.mainHubs[node]].push(corners);
    beyond.forEach((other, side) => {
      if (other < node || plan.mainHubs[other] === plan.mainHubs[node]) return;
      borders.push([corners[side], corners[(side + 1) % corners.length]]);
    });
  });
  const still = { interactive: false, renderer: renderers.territories, smoothFactor: 0 };
  areas.forEach((rings, hub) => {
    const look = { className: "territory", fillColor: plan.colours[hub], fillRule: "nonzero", stroke: false };
    if (rings.length) L.polygon(rings, { ...still, ...look }).addTo(drawn);
  });
  if (borders.length) L.polyline(borders, { ...still, className: "territory-border" }).addTo(drawn);
}

/** `dots` have the radius of each node that is drawn. */
function drawHubChanges({ changed, dots, places, renderers, drawn }) {
  const marked = new Set(changed);
  const own = dots.filter(({ node }) => marked.has(node));
  if (!own.length) return;
  const crowded = own.length > 100;
  const radii = own.map(({ radius, kind }) => (kind === "ghost" ? 6.5 : radius * 1.42 + (crowded ? 0.5 : 1.8)));
  const look = { className: "hub-change", color: CHANGE_COLOUR, weight: crowded ? 0.8 : 1.4 };
  const options = { ...look, radii, smoothFactor: 0, interactive: false, renderer: renderers.nodes };
  new Diamonds(
    own.map(({ node }) => places[node]),
    options,
  ).addTo(drawn);
}
