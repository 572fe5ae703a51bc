// Brings a page's charts to life, and unfolds its details for printing.

for (const plot of document.querySelectorAll("figure.plot")) {
  const [element, spec] = [plot.querySelector(".chart"), embeddedData(plot)];
  keepDrawn(element, (width) => {
    if (spec.boxes) return drawBoxPlot(element, spec, width);
    const { image, place } = drawChart(element, spec, width);
    const targets = spec.series.flatMap(({ label, points }) =>
      points.map((point) => ({ label, point, spot: place(point) })),
    );
    addTips(element, image, targets, ({ label, point: [x, y] }) => [
      label,
      `${spec.x.label}: ${figure(x)}`,
      `${spec.y.label}: ${figure(y)}`,
    ]);
  });
}

addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details:not([open])")];
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});
