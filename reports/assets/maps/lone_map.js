// The map on its own, with its title and key laid over it.

function showLoneMap(leaflet, { title, values, credit, basemap, traffic }) {
  const atlas = new Atlas(basemap, traffic);
  const heading = html("div", { class: "map-title" }, html("strong", {}, title), html("div", {}, values));
  if (credit) heading.append(html("small", {}, credit));
  addControl(leaflet, "topright", heading);
  new HubMap(leaflet, { alone: true }).show(atlas.plan(0), sizesFor([atlas.plan(0)]));
}
