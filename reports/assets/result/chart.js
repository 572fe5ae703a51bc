// The frontier's chart: it takes clicks, shows the selection, and zooms in round it.

const ZOOM_NEIGHBOURS = 20;

class FrontierChart {
  constructor(page) {
    Object.assign(this, { page, element: page.chart, centre: null, zoomed: null });
    this.button = document.getElementById("zoom");
    this.button.hidden = page.data.listed < 2 || page.designs.length < 2 * ZOOM_NEIGHBOURS;
    this.button.addEventListener("click", () => page.update({ zoom: page.zoom ? null : page.design }));
    keepDrawn(this.element, (width) => this.draw(width));
  }

  neighbours(design) {
    const { designs } = this.page;
    const [first, last] = this.page.ends(design);
    const near = ({ number }) => Math.abs(number - design.number) <= ZOOM_NEIGHBOURS;
    return designs.slice(first, last + 1).filter(near);
  }

  /** Show the designs round `centre`, or all if it is null. */
  show(centre) {
    this.button.disabled = this.page.standsAlone(this.page.design);
    if (centre === this.centre) return this.follow();
    Object.assign(this, { centre, zoomed: centre && this.neighbours(centre) });
    this.button.textContent = centre ? "Show all" : "Zoom in";
    this.draw(this.width);
  }

  /** The chart cut down to the box round the designs in view. */
  visibleSpec() {
    const { chart } = this.page.data;
    if (!this.zoomed) return chart;
    const [across, up] = ["cost", "second"].map((value) =>
      extent(this.zoomed.map((design) => design[value])),
    );
    const between = (value, [low, high]) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9);
    const inside = ([x, y]) => between(x, across) && between(y, up);
    const series = chart.series.map((one) => ({ ...one, points: one.points.filter(inside) }));
    return {
      ...chart,
      series: series.filter(({ points }) => points.length),
      marks: chart.marks.filter(({ x, y }) => inside([x, y])),
      rules: chart.rules.filter(({ y }) => between(y, up)),
    };
  }

  draw(width) {
    const { page, element } = this;
    const { image, place, frame } = drawChart(element, this.visibleSpec(), width);
    const placed = (this.zoomed ?? page.designs).filter((design) => design.second !== null);
    const targets = placed.map((design) => ({
      design,
      spot: place([design.cost, design.second]),
    }));
    Object.assign(this, { width, frame, targets, cursor: image.appendChild(svg("g")) });
    addTips(element, image, targets, ({ design }) => [
      capitalised(page.nameOf(design)),
      page.hubNames(design),
      page.valuesOf(design),
      ...(page.isOverloaded(design) ? ["Overloaded"] : []),
    ]);
    image.addEventListener("click", (event) =>
      page.update({
        [event.shiftKey ? "versus" : "design"]: nearestTarget(image, targets, event, Infinity).design,
      }),
    );
    if (page.design) this.follow();
  }

  spotOf(design) {
    return this.targets.find((target) => target.design === design)?.spot;
  }

  follow() {
    const { design, versus, data } = this.page;
    if (!this.spotOf(design)) return this.cursor.replaceChildren();
    const [[cx, cy], other] = [this.spotOf(design), this.spotOf(versus)];
    this.cursor.replaceChildren(
      svg("path", { d: `M${this.frame[0]},${cy}H${cx}V${this.frame[3]}`, class: "guide" }),
      other ? svg("circle", { cx: other[0], cy: other[1], r: 10, class: "versus" }) : "",
      svg("circle", { cx, cy, r: 6.5, fill: data.hubSets[design.hubSet].colour, class: "cursor" }),
    );
  }
}
