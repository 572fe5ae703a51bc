"""The charts of a comparison: frontiers overlaid, and cost against the number of hubs."""

import dataclasses
from collections.abc import Callable, Iterable, Sequence

from hubopt.common.errors import InputError
from hubopt.model.comparison.results import PROVEN, Comparison, SolvedScenario, joint_basis
from hubopt.model.comparison.standings import hub_count_series, leading_p, least_cost
from hubopt.model.design import Design
from hubopt.reports.blocks.charts import Axis, Chart, Mark, Series
from hubopt.reports.blocks.palette import GREY, SERIES_COLOURS, letter, series_colour
from hubopt.reports.result.chart import objective_axes


def frontier_charts(comparison: Comparison) -> list[Chart]:
    """One for each second objective; where colours would run out, one for each number of hubs too."""
    crowded = len(comparison.solved) > len(SERIES_COLOURS) and len(comparison.hub_counts) > 1
    lead, groups = leading_p(comparison), dict[tuple[str, int], list[SolvedScenario]]()
    for scenario in comparison.solved.values():
        groups.setdefault((scenario.frontier.objectives[1], scenario.p if crowded else lead), []).append(
            scenario
        )
    return [
        _overlaid(group, f"Cost against {objective}{f', p = {p}' if crowded else ''}")
        for (objective, p), group in sorted(groups.items(), key=lambda item: item[0][1] != lead)
    ]


def _points(designs: Iterable[Design]) -> list[tuple[float, float]]:
    return [design.point for design in designs]


def _frontier_series(scenario: SolvedScenario, number: int, *, lettered: bool) -> list[Series]:
    tag, colour = letter(number) if lettered else "", series_colour(number)
    label = f"{tag}: {scenario.label}" if tag else scenario.label
    lines = (
        Series(label, _points(stretch), "line" if len(stretch) > 1 else "rings", colour=colour)
        for stretch in scenario.frontier.stretches()
    )
    return [*lines, Series(label, _points([scenario.frontier.knee()]), colour=colour, tag=tag)]


def _overlaid(scenarios: Sequence[SolvedScenario], title: str) -> Chart:
    lettered = len(scenarios) > len(SERIES_COLOURS)
    series = [
        part for at, one in enumerate(scenarios) for part in _frontier_series(one, at, lettered=lettered)
    ]
    marks, first = [], scenarios[0]
    if today := first.frontier.current:
        series.append(Series(f"Today's hubs in {first.short_label}", _points(today), "dashed", colour=GREY))
        marks.append(Mark("Today", *_points(today)[0]))
    x, y = objective_axes(first.frontier.problem)
    note = "A line follows one hub set, and a full dot is the suggested design. Lower left is better."
    return Chart(title, x, y, series, note=note, marks=marks)


def frontiers_chart(comparison: Comparison) -> Chart:
    """All the scenarios that share the first one's second objective."""
    if not comparison.solved:
        raise InputError("No scenario has a result, so there are no frontiers to draw.")
    objective = next(iter(comparison.solved.values())).frontier.objectives[1]
    alike = [one for one in comparison.solved.values() if one.frontier.objectives[1] == objective]
    return _overlaid(alike, f"Cost against {objective}")


def hub_count_chart(comparison: Comparison) -> Chart:
    every = hub_count_series(comparison)
    if not every:
        raise InputError(
            "No scenario was solved for several numbers of hubs. Add p = [3, 4, 5] under [sweep]."
        )
    series = []
    for name, scenarios in every.items():
        basis = joint_basis(one.basis for one in scenarios)
        points = [(one.p, least_cost(one)) for one in scenarios]
        series.append(Series(name if basis == PROVEN else f"{name} ({basis})", points, "joined"))
    cost, _ = objective_axes(next(iter(every.values()))[0].frontier.problem)
    y = dataclasses.replace(cost, label=f"Least c{cost.label[1:]}")
    return Chart(
        "Cost against the number of hubs",
        Axis("Hubs", whole=True),
        y,
        series,
        note="The cheapest design of each scenario, with any fixed costs.",
    )


CHARTS: dict[str, Callable[[Comparison], Chart]] = {
    "frontiers": frontiers_chart,
    "hub_count": hub_count_chart,
}
