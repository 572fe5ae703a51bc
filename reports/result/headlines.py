"""A design's key figures as text. The page's HTML has the suggested design's, and its data has them all."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hubopt.common.tolerances import at_most
from hubopt.common.words import figure, percent, share_words, with_unit
from hubopt.model.claims import cost_guarantee, least_words
from hubopt.model.figures import Figures
from hubopt.model.frontier import Frontier
from hubopt.model.measures import COST
from hubopt.reports.blocks.overloads import fullness


def flow_share(share: float) -> str:
    """Neither nearly all nor nearly none reads as all or none."""
    text = percent(share)
    if text == "100%" and not at_most(1, share):
        return "over 99.9%"
    return "under 0.01%" if 0 < share < 1e-4 else text


def _against(value: float, least: float, name: str) -> str:
    if at_most(value, least) and at_most(least, value):
        return name
    return f"{share_words(value / least - 1)} {'over' if value > least else 'under'} {name}" if least else ""


def headlines(frontier: Frontier, figures: Figures, shares_within: Sequence[float]) -> dict[str, Any]:
    """`texts` go by the id of their element, `within` by the distance, and `fullness` by the hub."""
    design, problem = figures.design, frontier.problem
    longest = with_unit(figure(figures.longest_distance, digits=3), problem.distance_unit)
    senders = np.count_nonzero(figures.collected.any(axis=1))
    second_note = _against(
        design.second, frontier.designs[-1].second, least_words(frontier, problem.objective)
    )
    texts = {
        "cost-value": figure(design.cost),
        "cost-note": _against(design.cost, frontier.designs[0].cost, least_words(frontier, COST.name)),
        "second-value": problem.measure.text(design.second),
        "second-note": second_note if problem.measure.fits(design.second) else "overloaded",
        "distance-value": figure(figures.mean_distance, digits=3),
        "distance-note": f"the longest spoke is {longest}",
        "one-hub": flow_share(figures.one_stop),
        "two-hubs": flow_share(figures.two_stops),
        "several-hubs": f"{figures.places_feeding_several_hubs:,}",
        "senders": f"{senders:,}",
        "guarantee": cost_guarantee(frontier, design),
    }
    within = list(map(flow_share, shares_within))
    return {"texts": texts, "within": within, "fullness": fullness(figures)}
