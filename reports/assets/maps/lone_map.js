// The map on its own, with its title and key laid over it.

function showLoneMap(leaflet, { network, values, credit, id, name, basemap, traffic }) {
  // Folium's page names no language, and forbids a reader to enlarge its text.
  document.documentElement.lang ||= "en";
  document
    .querySelector("meta[name=viewport]")
    ?.setAttribute("content", "width=device-width, initial-scale=1");
  const atlas = new Atlas(basemap, traffic);
  const title = html("strong", {}, nameElement(network), `, ${name}`);
  const heading = html("div", { class: "map-title" }, title, html("div", {}, values));
  if (credit) heading.append(html("small", {}, credit));
  addControl(leaflet, "topright", heading);
  leaflet.getContainer().classList.add("alone");
  const command = `hubopt routes RESULT --design ${id}`;
  new HubMap(leaflet, { alone: true }).show(atlas.plan(0), sizesFor([atlas.plan(0)]), { command });
}
