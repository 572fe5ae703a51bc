"""The rows of the page's table of hub sets."""

from collections.abc import Sequence
from typing import NamedTuple

from hubopt.common.words import figure, figure_apart, percent
from hubopt.model.claims import least_words
from hubopt.model.design import Design
from hubopt.model.frontier import Frontier
from hubopt.model.measures import COST, Measure
from hubopt.reports.result.chart import HubSet, hub_sets_of, todays_hub_set


class HubSetRow(NamedTuple):
    """Each hub comes with whether the row above lacks it. `ranges` has one for each objective."""

    hub_set: HubSet
    hubs: list[tuple[str, bool]]
    ranges: list[str]
    overload: str


def _bases(frontier: Frontier) -> list[tuple[Measure, float]]:
    """What each objective's percentages are over; 0 where its own values say more."""
    measure = frontier.problem.measure
    return [(COST, frontier.designs[0].cost), (measure, frontier.designs[-1].second * measure.in_money)]


def range_headers(frontier: Frontier) -> list[tuple[str, str]]:
    """Each objective's name, and what its percentages are over, if it has them."""
    return [
        (measure.words.capitalize(), f"over {least_words(frontier, measure.name)}" if base else "")
        for measure, base in _bases(frontier)
    ]


def hub_set_rows(frontier: Frontier) -> list[HubSetRow]:
    hub_sets = list(hub_sets_of(frontier).values())
    if today := frontier.current:
        hub_sets.append(todays_hub_set(today.designs))
    return [
        HubSetRow(
            own,
            [
                (name, hub not in above.pick.hubs)
                for hub, name in zip(own.pick.hubs, own.pick.hub_names, strict=True)
            ],
            [_range(own.designs, measure, base) for measure, base in _bases(frontier)],
            _overload(own.designs),
        )
        for above, own in zip([hub_sets[0], *hub_sets], hub_sets, strict=False)
    ]


def _range(designs: Sequence[Design], measure: Measure, base: float) -> str:
    ends = sorted(design.measures[measure.name] for design in (designs[0], designs[-1]))
    if not base:
        texts = (
            figure(end, digits=3) if measure.fits(end) else figure_apart(end, measure.full, digits=3)
            for end in ends
        )
        return " – ".join(dict.fromkeys(texts))
    shares = (percent(end / base - 1, digits=2).removesuffix("%") for end in ends)
    return " – ".join(dict.fromkeys(shares)).replace("-", "−") + "%"


def _overload(designs: Sequence[Design]) -> str:
    over = sum(design.overloaded for design in designs)
    if over == len(designs):
        return "Overloaded"
    return f"Overloaded in {over:,} of {len(designs):,} designs" if over else ""
