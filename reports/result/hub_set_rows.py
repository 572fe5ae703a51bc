"""The rows of the page's table of hub sets."""

from collections.abc import Sequence
from typing import NamedTuple

from hubopt.common.words import count, percent
from hubopt.model.claims import least_words
from hubopt.model.design import Design
from hubopt.model.frontier import Frontier
from hubopt.model.measure_words import finite_value, value_text
from hubopt.model.measures import COST, Measure
from hubopt.model.today import same_hubs_name, todays_families
from hubopt.reports.result.chart import HubSet, hub_sets_of, todays_hub_sets


class HubSetRow(NamedTuple):
    """Each hub comes with whether the row above lacks it. `ranges` has one for each shown measure."""

    hub_set: HubSet
    hubs: list[tuple[str, bool]]
    ranges: list[str]
    note: str
    overload: str


def _bases(frontier: Frontier) -> list[tuple[Measure, float]]:
    """What each measure's percentages are over; 0 where its own values say more."""
    measure = frontier.problem.measure
    bases = [(COST, frontier.designs[0].cost), (measure, frontier.designs[-1].second * measure.in_money)]
    return bases + [(limited, 0.0) for limited in frontier.shown_measures[2:]]


def range_headers(frontier: Frontier) -> list[tuple[str, str]]:
    """Each measure's name, and what its percentages are over, if it has them; else its unit of time."""
    times = frontier.problem.units._replace(money="")
    return [
        (
            measure.words.capitalize(),
            f"over {least_words(frontier, measure.name)}" if base else measure.unit(times),
        )
        for measure, base in _bases(frontier)
    ]


def hub_set_rows(frontier: Frontier) -> list[HubSetRow]:
    hub_sets = [*hub_sets_of(frontier).values(), *todays_hub_sets(frontier)]
    return [
        HubSetRow(
            own,
            [
                (name, hub not in above.pick.hubs)
                for hub, name in zip(own.pick.hubs, own.pick.hub_names, strict=True)
            ],
            [_range(own.designs, measure, base) for measure, base in _bases(frontier)],
            _note(frontier, own.pick),
            _overload(own.designs),
        )
        for above, own in zip([hub_sets[0], *hub_sets], hub_sets, strict=False)
    ]


def _note(frontier: Frontier, design: Design) -> str:
    size = count(len(design.sites), "hub") * frontier.problem.has_range
    family = next((family for family in todays_families(frontier) if design in family.designs), None)
    today = "as it is" if design is frontier.actual else same_hubs_name(frontier, family)
    note = "; ".join(filter(None, (today * (design not in frontier.designs), size)))
    return note[:1].upper() + note[1:]


def _range(designs: Sequence[Design], measure: Measure, base: float) -> str:
    values = [value for design in designs if (value := finite_value(design, measure)) is not None]
    if not values:
        return value_text(designs[0], measure)
    ends = min(values), max(values)
    if not base:
        digits = 4 if measure.by_times else 3
        return " – ".join(dict.fromkeys(measure.text(end, digits=digits) for end in ends))
    shares = (percent(end / base - 1, digits=2).removesuffix("%") for end in ends)
    return " – ".join(dict.fromkeys(shares)).replace("-", "−") + "%"


def _overload(designs: Sequence[Design]) -> str:
    over = sum(design.overloaded for design in designs)
    if over == len(designs):
        return "Overloaded"
    return f"Overloaded in {over:,} of {len(designs):,} designs" if over else ""
