// Brings a page's charts to life, says which tables scroll, and unfolds its details for printing.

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

// Many systems hide scroll bars, and a table that is cut off between two cells looks whole.
for (const box of document.querySelectorAll("figure.table > .scroll")) {
  const { rows } = box.querySelector("table");
  const hint = html("p", { class: "small screen-only", hidden: "" });
  box.before(hint);
  const check = () => {
    const wide = box.classList.toggle("scrolls", box.scrollWidth > box.clientWidth + 1);
    const tall = box.scrollHeight > box.clientHeight + 1;
    const unseen = [wide && `${rows[0].cells.length} columns`, tall && `${rows.length - 1} rows`].filter(Boolean);
    hint.textContent = `Scroll the table to see all ${unseen.join(" and ")}.`;
    hint.hidden = !unseen.length;
  };
  new ResizeObserver(() => requestAnimationFrame(check)).observe(box);
}

// On paper a select would cut a long name short.
for (const name of document.querySelectorAll(".map-pair .chosen")) {
  const select = name.nextElementSibling;
  const copy = () => (name.textContent = select.value);
  select.addEventListener("change", copy);
  copy();
}

addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details:not([open])")];
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});
