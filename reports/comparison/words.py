"""Scenarios, hubs and amounts as the findings name them."""

from collections.abc import Iterable, Sequence

from hubopt.model.comparison import Evidence, HubIds, Solved
from hubopt.model.wording import figure
from hubopt.reports.blocks.design_words import listed, with_unit
from hubopt.reports.blocks.tables import percent

_MOST_NAMED = 3


def quoted_names(names: Sequence[str]) -> str:
    """The first few, and how many more."""
    shown = [f"“{name}”" for name in names[:_MOST_NAMED]]
    return listed(shown + ([f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []))


def scenario_words(evidence: Evidence, names: Iterable[str]) -> str:
    """For a sentence that has already said how many hubs there are."""
    return quoted_names([evidence.solved[name].short_label for name in names])


def share_words(share: float) -> str:
    return "under 0.01%" if 0 < abs(share) < 1e-4 else percent(abs(share), digits=2 if abs(share) < 1 else 3)


def money_words(amount: float, scenario: Solved) -> str:
    return with_unit(figure(float(f"{amount:.3g}")), scenario.frontier.problem.money_unit)


def hub_words(evidence: Evidence, hubs: Iterable[str]) -> str:
    return listed(evidence.names(hubs))


def opened_and_closed(before: HubIds, after: HubIds) -> tuple[list[str], list[str]]:
    return [hub for hub in after if hub not in before], [hub for hub in before if hub not in after]


def swap_words(evidence: Evidence, before: HubIds, after: HubIds) -> str:
    return " in place of ".join(hub_words(evidence, hubs) for hubs in opened_and_closed(before, after))


def move_words(evidence: Evidence, before: HubIds, after: HubIds) -> str:
    moves = zip(("open", "close"), opened_and_closed(before, after), strict=True)
    return "; ".join(f"{verb} {hub_words(evidence, hubs)}" for verb, hubs in moves if hubs)
