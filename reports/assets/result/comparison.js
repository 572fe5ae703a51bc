// The selected design against a second one: what changes, and what it costs.

function movement(before, after, unit) {
  if (before === after) return "stays the same";
  const share = before ? ` (${percent(Math.abs(after / before - 1), 2)})` : "";
  return `${after > before ? "rises" : "falls"} by ${withUnit(roughly(Math.abs(after - before)), unit)}${share}`;
}

function hubChanges(from, to) {
  const only = (plan, other) => plan.hubs.filter((site) => !other.hubs.includes(site));
  const clause = (sites, verb) =>
    sites.length
      ? [
          `${listed(sites.map((site) => to.atlas.basemap.names[site]))} ${verb}${sites.length === 1 ? "s" : ""}`,
        ]
      : [];
  const clauses = [...clause(only(to, from), "open"), ...clause(only(from, to), "close")];
  const moved = to.mainHubs.filter(
    (hub, node) => to.atlas.volume(node) > 0 && to.hubs[hub] !== from.hubs[from.mainHubs[node]],
  ).length;
  const nodes = moved === 1 ? "1 node changes its" : `${moved ? figure(moved) : "No"} nodes change their`;
  return `${clauses.join("; ") || "The hubs stay and only routes change"}. ${nodes} main hub.`;
}

function differenceRows(page, from, to) {
  const { atlas, data } = page;
  const headed = (name, unit) => (unit ? `${name} (${unit})` : name);
  const row = (name, pick, show, sense) => {
    const [before, after] = [pick(from), pick(to)];
    const points = `${change(after - before, 2).slice(0, -1)} points`;
    const text = show === percent ? points : before ? change(after / before - 1, 2) : "–";
    const tone =
      !sense || before === after ? {} : { class: (after - before) * sense > 0 ? "better" : "worse" };
    return [name, show(before), show(after), html("b", tone, text)];
  };
  const [distance, second] = [3, data.second.digits].map((digits) => (value) => figure(value, digits));
  return [
    row(headed("Cost", data.moneyUnit), (d) => d.cost, figure, -1),
    row(headed(capitalised(data.second.name), data.second.unit), (d) => d.second, second, -1),
    row(headed("Mean distance to a hub", atlas.distanceUnit), (d) => d.meanDistance, distance, -1),
    row(headed("Longest distance to a hub", atlas.distanceUnit), (d) => d.longestDistance, distance, -1),
    row(`Flow within ${page.reachName(page.reach)}`, (d) => d.within[page.reach], percent, 1),
    row("Flow with one stop", (d) => 1 - d.twoStops, percent, 0),
  ];
}

function showComparison(page, from, to) {
  const [before, after] = [page.nameOf(from), page.nameOf(to)];
  if (from === to) {
    fill("verdict", html("p", {}, `Select another design to compare it with ${before}.`));
    return fill("differences");
  }
  const cost = movement(from.cost, to.cost, page.data.moneyUnit);
  const second = movement(from.second, to.second, page.data.second.unit);
  fill(
    "verdict",
    html(
      "p",
      { class: "lead" },
      `From ${before} to ${after}, total cost ${cost} and ${page.data.second.name} ${second}.`,
    ),
    html("p", { class: "lead" }, hubChanges(page.planOf(from), page.planOf(to))),
  );
  const headers = ["Figure", capitalised(before), capitalised(after), "Change"];
  fill("differences", tableOf(headers, differenceRows(page, from, to)));
}
