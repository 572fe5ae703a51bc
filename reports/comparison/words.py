"""Scenarios, hubs and amounts as the findings name them."""

from collections.abc import Iterable, Sequence
from functools import partial

from hubopt.common.words import figure, listed, with_unit
from hubopt.model.comparison.results import Comparison, HubIds, SolvedScenario
from hubopt.model.today import moves_in_words, opened_and_closed

_MOST_NAMED = 3


def quoted_names(names: Sequence[str]) -> str:
    """The first few, and how many more."""
    shown = [f"“{name}”" for name in names[:_MOST_NAMED]]
    return listed(shown + ([f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []))


def scenario_words(comparison: Comparison, names: Iterable[str]) -> str:
    """For a sentence that has already said how many hubs there are."""
    return quoted_names([comparison.solved[name].short_label for name in names])


def money_words(amount: float, scenario: SolvedScenario) -> str:
    return with_unit(figure(float(f"{amount:.3g}")), scenario.frontier.problem.money_unit)


def hub_words(comparison: Comparison, hubs: Iterable[str]) -> str:
    return listed(comparison.names(hubs))


def swap_words(comparison: Comparison, before: HubIds, after: HubIds) -> str:
    return " in place of ".join(hub_words(comparison, hubs) for hubs in opened_and_closed(before, after))


def move_words(comparison: Comparison, before: HubIds, after: HubIds) -> str:
    return moves_in_words(before, after, partial(hub_words, comparison))
