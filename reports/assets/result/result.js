// One selection, kept in the address, that the chart, the table, the map and the figures all follow.

class ResultPage {
  constructor(data, leaflet) {
    const { designs, basemap } = data;
    designs.forEach((design, number) => (design.number = number));
    Object.assign(this, { data, designs, reach: data.reach, atlas: new Atlas(basemap, data.traffic) });
    [this.cheapest, this.dearest, this.knee] = [designs[0], designs[data.listed - 1], this.find(data.knee)];
    this.today = designs[data.listed];
    this.sizes = sizesFor([this.cheapest, this.knee, this.dearest].map((design) => this.planOf(design)));
    this.chart = document.querySelector("#frontier .chart");
    this.rows = [...document.querySelectorAll("#hub-sets tbody tr")];
    leaflet.getContainer().style.setProperty("--shape", mapShape(basemap));
    this.map = new HubMap(leaflet, { onNode: (node) => this.update({ node }) });
    document.getElementById("map").append(this.map.panel);
    this.fillChoices();
    this.listen();
    this.frontier = new FrontierChart(this);
    this.readAddress();
  }

  find(key) {
    return this.designs.find((design) => design.key === key);
  }

  planOf(design) {
    return this.atlas.plan(design.number);
  }

  nameOf(design) {
    if (design === this.today) return "today’s hubs";
    return design.key.startsWith("today")
      ? `today’s hubs, routing ${design.key.slice(6)}`
      : `design ${design.key}`;
  }

  hubsOf(design) {
    return this.atlas.sets[this.atlas.designs[design.number].set].hubs;
  }

  hubNames(design) {
    return this.hubsOf(design)
      .map((site) => this.atlas.basemap.names[site])
      .join(", ");
  }

  valuesOf({ cost, second }) {
    const { name, unit, digits } = this.data.second;
    return `Cost ${withUnit(figure(cost), this.data.moneyUnit)}; ${name} ${withUnit(figure(second, digits), unit)}`;
  }

  reachName(number) {
    return withUnit(figure(this.data.reaches[number]), this.atlas.distanceUnit);
  }

  /** What the selected design is compared with until the reader says otherwise. */
  usualVersus() {
    const others = [this.today, this.cheapest, this.knee, this.dearest];
    return others.find((design) => design && design !== this.design) ?? this.design;
  }

  fillChoices() {
    const { names } = this.atlas.basemap;
    const nodes = [...names.keys()].filter((node) => this.atlas.volume(node) > 0);
    const byName = new Intl.Collator("en", { numeric: true });
    nodes.sort((a, b) => byName.compare(names[a], names[b]));
    document.getElementById("node").append(...nodes.map((node) => new Option(names[node], node)));
    fill(
      "reach",
      this.data.reaches.map((_, k) => new Option(this.reachName(k), k, false, k === this.reach)),
    );
    document.getElementById("comparison").hidden = this.designs.length < 2;
    document.querySelector(".stepping .screen-only").hidden = this.designs.length < 2;
  }

  showVersusChoices(versus) {
    const roles = new Map([
      [this.dearest, `least ${this.data.second.name}`],
      [this.cheapest, "cheapest"],
      [this.knee, "suggested"],
    ]);
    const picks = this.data.hubSets.map(({ pick }) => this.find(pick));
    const offered = [...new Set([...roles.keys(), ...picks, versus])].sort((a, b) => a.number - b.number);
    fill(
      "versus",
      offered.map((design) => {
        const role = roles.has(design) ? ` (${roles.get(design)})` : "";
        const text = `${capitalised(this.nameOf(design))}${role}: ${this.hubNames(design)}`;
        return new Option(text, design.key, false, design === versus);
      }),
    );
  }

  listen() {
    const on = (id, type, act) =>
      document.getElementById(id).addEventListener(type, ({ target }) => act(target.value));
    on("cheaper", "click", () => this.step(-1));
    on("dearer", "click", () => this.step(1));
    on("pin", "click", () => this.update({ versus: this.design }));
    on("versus", "change", (key) => this.update({ versus: this.find(key) }));
    on("node", "change", (node) => this.update({ node: node === "" ? null : Number(node) }));
    on("reach", "change", (reach) => this.update({ reach: Number(reach) }));
    this.rows.forEach((row, set) => row.addEventListener("click", () => this.selectSet(set)));
    this.chart.addEventListener("keydown", (event) => this.press(event));
    addEventListener("hashchange", () => this.readAddress());
  }

  press(event) {
    const set = this.design.hubSet;
    const act = {
      ArrowLeft: () => this.step(event.shiftKey ? -10 : -1),
      ArrowRight: () => this.step(event.shiftKey ? 10 : 1),
      ArrowUp: () => this.selectSet(set - 1),
      ArrowDown: () => this.selectSet(set + 1),
      Home: () => this.update({ design: this.cheapest }),
      End: () => this.update({ design: this.dearest }),
    }[event.key];
    if (!act || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    act();
  }

  /** The first and last design that steps can reach: today's are a curve of their own. */
  ends() {
    const { listed } = this.data;
    return this.design.number < listed ? [0, listed - 1] : [listed, this.designs.length - 1];
  }

  step(by) {
    const [first, last] = this.ends();
    this.update({ design: this.designs[Math.min(last, Math.max(first, this.design.number + by))] });
  }

  selectSet(set) {
    if (this.data.hubSets[set]) this.update({ design: this.find(this.data.hubSets[set].pick) });
  }

  readAddress() {
    const asked = new URLSearchParams(location.hash.slice(1));
    const node = this.atlas.basemap.ids.indexOf(asked.get("node"));
    this.design = this.find(asked.get("design")) ?? this.knee;
    Object.assign(this, { versus: this.find(asked.get("versus")), node: node < 0 ? null : node });
    this.show();
  }

  update(changes) {
    Object.assign(this, changes);
    this.show();
    const address = new URLSearchParams({ design: this.design.key });
    if (this.versus) address.set("versus", this.versus.key);
    if (this.node !== null) address.set("node", this.atlas.basemap.ids[this.node]);
    try {
      history.replaceState(null, "", `#${address}`);
    } catch {
      // A mail program's preview may have no address to write to.
    }
  }

  show() {
    const { design } = this;
    const [plan, versus] = [this.planOf(design), this.versus ?? this.usualVersus()];
    const rival = this.versus ?? this.today;
    const name = rival?.number < this.data.listed ? `A hub in ${this.nameOf(rival)}` : "A hub today";
    const ghosts = rival && { sites: this.hubsOf(rival), name };
    this.map.show(plan, this.sizes, { ghosts, node: this.node });
    document.getElementById("node").value = this.node ?? "";
    this.showSelection();
    this.frontier.follow();
    showDetail(this, design, plan);
    this.showVersusChoices(versus);
    showComparison(this, versus, design);
  }

  showSelection() {
    const { design, chart } = this;
    const { letter, colour } = this.data.hubSets[design.hubSet];
    const name = capitalised(this.nameOf(design));
    const badge = html("span", { class: "badge", style: `--colour: ${colour}` }, letter);
    const set = design.number < this.data.listed ? [", of hub set ", badge] : [];
    fill("selected-name", name, design === this.knee ? " (suggested)" : "", set);
    fill("selected-values", this.valuesOf(design));
    const [first, last] = this.ends();
    document.getElementById("cheaper").disabled = design.number === first;
    document.getElementById("dearer").disabled = design.number === last;
    const spoken = `${name}: ${this.hubNames(design)}. ${this.valuesOf(design)}`;
    filled(
      chart,
      {
        "aria-valuemin": first,
        "aria-valuemax": last,
        "aria-valuenow": design.number,
        "aria-valuetext": spoken,
      },
      [],
    );
    this.rows.forEach((row, number) => row.setAttribute("aria-current", number === design.hubSet));
    const row = this.rows[design.hubSet];
    const list = row.closest(".scroll");
    const header = this.rows[0].offsetTop;
    list.scrollTop = Math.min(
      row.offsetTop - header,
      Math.max(list.scrollTop, row.offsetTop + row.offsetHeight - list.clientHeight),
    );
  }
}

/** Width over height of a box that suits the network. */
function mapShape({ geographic, places }) {
  const corners = L.latLngBounds(places.map(([x, y]) => [y, x]));
  const project = (corner) => (geographic ? L.CRS.EPSG3857 : L.CRS.Simple).project(corner);
  const { x, y } = project(corners.getNorthEast()).subtract(project(corners.getSouthWest()));
  return Math.min(1.3, Math.max(1.05, x / y || 1));
}
