// Where one node's flow goes, in words.

const LISTED_ROUTES = 6;

function routeTable(plan, routes) {
  const cells = (tag, [to, via, flow]) =>
    html(
      "tr",
      {},
      html(tag, { class: "words" }, to),
      html(tag, { class: "words" }, via),
      html(tag, {}, flow),
    );
  const rows = routes.map(({ destination, first, last, flow }) => {
    const via = [...new Set([first, last])].map((hub) => plan.hubName(hub)).join(" → ");
    return cells("td", [plan.atlas.basemap.names[destination], via, figure(flow, 4)]);
  });
  return html("table", {}, cells("th", ["Largest destinations", "Through", "Flow"]), rows);
}

function describeNode(plan, node) {
  const { basemap, totals, flowUnit, size } = plan.atlas;
  const name = html("strong", {}, basemap.names[node]);
  const amount = (flow) => withUnit(roughly(flow), flowUnit);
  if (!totals[node]) {
    const received = totals[size + node] ? `, and receives ${amount(totals[size + node])}` : "";
    return [html("p", {}, name, ` sends no flow${received}.`)];
  }
  const shares = plan.hubs.map((_, hub) => [plan.collected(node, hub) / totals[node], plan.hubName(hub)]);
  const entries = shares.filter(([share]) => share > 0).sort((a, b) => b[0] - a[0]);
  const entering = listed(entries.map(([share, hub]) => `${hub} (${percent(share, 2)})`));
  const routes = plan.routesFrom(node);
  const drawn = routes.reduce((sum, route) => sum + route.flow, 0) / totals[node];
  const partly = ` The map follows it on to the largest destinations, which take ${percent(drawn, 2)}.`;
  return [
    html(
      "p",
      {},
      name,
      ` sends ${amount(totals[node])}, collected at ${entering}.`,
      drawn < 0.995 ? partly : "",
    ),
    routeTable(plan, routes.slice(0, LISTED_ROUTES)),
  ];
}
