// The selected design's figures: headline values, hub loads, cost by leg and detours.

const LEG_NAMES = ["Collection", "Transfer", "Distribution", "Fixed cost of hubs"];

function fill(id, ...children) {
  document.getElementById(id).replaceChildren(...children.flat());
}

function tableOf(headers, rows) {
  const cell = (tag) => (content, column) => html(tag, column ? {} : { class: "words" }, content);
  return html(
    "table",
    {},
    html("thead", {}, html("tr", {}, headers.map(cell("th")))),
    html(
      "tbody",
      {},
      rows.map((row) => html("tr", {}, row.map(cell("td")))),
    ),
  );
}

/** `share` and `room` are parts of the full width; `room` marks a capacity. */
function bar(name, value, share, colour, room = null) {
  const part = (kind, size, style = "") =>
    html("div", { class: kind, style: `width: ${size * 100}%; ${style}` });
  const parts = [part("fill", share, `background: ${colour}`)];
  const track = room === null ? parts : [part("spare", room), ...parts, part("room", room)];
  return html(
    "div",
    { class: "bar" },
    html("p", {}, html("span", {}, name), html("span", {}, value)),
    html("div", { class: "track" }, track),
  );
}

function showHeadlines(page, design) {
  const { data, atlas } = page;
  const value = (text, unit) =>
    !unit || CURRENCY_SIGN.test(unit) ? withUnit(text, unit) : [text, html("small", {}, ` ${unit}`)];
  const over = (own, best, name) => {
    if (own === best) return name;
    return best ? `${percent(Math.abs(own / best - 1), 2)} ${own > best ? "over" : "under"} ${name}` : "";
  };
  fill("cost", value(figure(design.cost), data.moneyUnit));
  fill("cost-note", over(design.cost, page.cheapest.cost, "the cheapest"));
  fill("second", value(figure(design.second, data.second.digits), data.second.unit));
  fill("second-note", over(design.second, page.dearest.second, "the best"));
  fill("distance", value(figure(design.meanDistance, 3), atlas.distanceUnit));
  fill("distance-note", `the longest is ${withUnit(figure(design.longestDistance, 3), atlas.distanceUnit)}`);
  fill("within", percent(design.within[page.reach]));
  fill("stops", percent(1 - design.twoStops));
  fill("stops-note", `${percent(design.twoStops)} passes two hubs`);
}

function showLoads({ atlas }, { capacities }, plan) {
  const total = plan.loads.reduce((sum, load) => sum + load);
  // One vast capacity must not shrink every bar to nothing.
  const full = Math.min(Math.max(...plan.loads, ...capacities), 4 * Math.max(...plan.loads));
  const order = plan.hubs.map((_, hub) => hub).sort((a, b) => plan.loads[b] - plan.loads[a]);
  fill(
    "loads",
    order.map((hub) => {
      const [load, capacity] = [plan.loads[hub], capacities[hub]];
      const use =
        capacity === null
          ? `${percent(load / total, 2)} of all`
          : capacity
            ? `${percent(load / capacity)} full`
            : "no capacity";
      const over = capacity !== null && load > capacity;
      const value = [`${roughly(load)} · `, html("b", over ? { class: "alert" } : {}, use)];
      const room = capacity === null ? null : Math.min(1, capacity / full);
      const row = bar(plan.hubName(hub), value, load / full, plan.colours[hub], room);
      if (capacity > full) row.querySelector(".room").remove();
      return row;
    }),
  );
  const marked = capacities.some((capacity) => capacity !== null) ? " The black line is its capacity." : "";
  fill("loads-note", `${atlas.flowUnit ? `In ${atlas.flowUnit}.` : "The flow that enters there."}${marked}`);
}

function showLegs({ legs, cost }) {
  fill(
    "legs",
    legs.flatMap((part, leg) => {
      const value = [`${roughly(part)} · `, html("b", {}, percent(cost && part / cost, 2))];
      return part || leg < 3 ? [bar(LEG_NAMES[leg], value, part && part / Math.max(...legs), "#59626f")] : [];
    }),
  );
}

function showDetours({ atlas }, { detours }) {
  const { names } = atlas.basemap;
  const rows = detours.map(([origin, destination, first, last, direct, routed]) => {
    const via = [...new Set([first, last])].map((site) => names[site]).join(" and ");
    const pair = [`${names[origin]} → ${names[destination]}`, html("small", {}, `through ${via}`)];
    return [pair, figure(direct, 3), figure(routed, 3)];
  });
  const unit = atlas.distanceUnit ? `, in ${atlas.distanceUnit}` : "";
  fill(
    "detours-note",
    rows.length
      ? `The routes that add the most distance${unit}.`
      : "No route is longer than the direct distance.",
  );
  fill("detours", rows.length ? tableOf(["Pair", "Direct", "Routed"], rows) : []);
}

function showDetail(page, design, plan) {
  document.querySelector("#detail h2").textContent = `${capitalised(page.nameOf(design))} in figures`;
  showHeadlines(page, design);
  showLoads(page, design, plan);
  showLegs(design);
  showDetours(page, design);
}
