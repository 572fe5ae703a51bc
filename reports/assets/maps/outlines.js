// Coasts and borders. From close by they are so far off that they would put places in the sea.

function outlinePoints(steps) {
  const points = [];
  for (let k = 0, x = 0, y = 0; k < steps.length; k += 2) {
    points.push([(y += steps[k + 1]) / 100, (x += steps[k]) / 100]);
  }
  return points;
}

class Outlines {
  constructor(leaflet, renderer) {
    Object.assign(this, { leaflet, renderer, layer: L.layerGroup().addTo(leaflet) });
  }

  draw(basemap) {
    const { outlines } = (this.basemap = basemap);
    this.layer.clearLayers();
    if (outlines) {
      const still = { interactive: false, renderer: this.renderer, smoothFactor: 0.4 };
      L.polygon(outlines.land.map(outlinePoints), { ...still, className: "land" }).addTo(this.layer);
      L.polyline(outlines.borders.map(outlinePoints), { ...still, className: "border" }).addTo(this.layer);
    }
    this.followZoom();
  }

  followZoom() {
    const { leaflet, basemap } = this;
    const tooClose = basemap.outlines && leaflet.getZoom() > basemap.outlines.mostZoom;
    const { classList } = leaflet.getContainer();
    classList.toggle("off-earth", !basemap.geographic);
    classList.toggle("no-outlines", !basemap.outlines || tooClose);
    leaflet.attributionControl.removeAttribution(this.caption);
    this.caption = tooClose ? basemap.outlines.captionBeyond : basemap.caption;
    leaflet.attributionControl.addAttribution(this.caption);
  }
}
