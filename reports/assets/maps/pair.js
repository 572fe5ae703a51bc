// Two maps on one scale, each with a choice of design.

function showMapPair(leaflets) {
  const pair = leaflets[0].getContainer().closest(".map-pair");
  const { basemaps, choices } = embeddedData(pair);
  const plans = choices.map(({ basemap, traffic }) => new Atlas(basemaps[basemap], traffic).plan(0));
  const sizes = sizesFor(plans);
  pair.querySelectorAll(".grid > div > select").forEach((select, side) => {
    const map = new HubMap(leaflets[side]);
    const show = () => {
      map.show(plans[select.selectedIndex], sizes);
      select.nextElementSibling.textContent = choices[select.selectedIndex].values;
    };
    select.addEventListener("change", show);
    show();
  });
}
