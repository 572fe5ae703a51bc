"""Knapsack packings as genes: the greedy repair, breeding, and seeds from the LP relaxation (5.2, 5.3)."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hubopt.common.arrays import Bools, Floats, Ints
from hubopt.common.errors import SolverError
from hubopt.model.knapsack import Knapsack
from hubopt.solvers.compiled import kernel, vector_kernel
from hubopt.solvers.fwea.engine.steady_state import cross_at_point, genes_to_next_mutation, keep

_CROSSOVER = 0.8


class Items(NamedTuple):
    profits: Floats
    weights: Floats
    capacities: Floats

    @classmethod
    def of(cls, knapsack: Knapsack) -> "Items":
        return cls(knapsack.profits, knapsack.weights, knapsack.capacities)


class KnapsackRelaxation(NamedTuple):
    """The LP optimum for one weighting of the objectives."""

    shares: Floats
    profits: Floats
    order: Ints  # the items from the least profitable up, with room priced as at that optimum


def greedy_order(knapsack: Knapsack) -> Ints:
    """The items by their best ratio of profit to weight, from the worst up."""
    return np.argsort((knapsack.profits / knapsack.weights).max(axis=0), kind="stable")


def repair(knapsack: Knapsack, chosen: ArrayLike, order: Ints | None = None, *, fill: bool = False) -> Bools:
    """A copy of the rows, less their first items in `order` until they fit. `fill` then adds what fits."""
    rows = np.array(chosen, bool, order="C").reshape(-1, knapsack.item_count)
    _repair_rows(Items.of(knapsack), rows, greedy_order(knapsack) if order is None else order, fill)
    return rows


@kernel
def _repair_rows(items: Items, rows: Bools, order: Ints, fill: bool) -> None:
    room = np.empty(len(items.capacities))
    for row in range(len(rows)):
        make_fit(items, rows[row], order, fill, room)


@vector_kernel
def negative_totals(table: Floats, chosen: Bools, totals: Floats) -> None:
    for k in range(len(table)):
        total = 0.0
        for item in range(len(chosen)):
            total += table[k, item] * chosen[item]
        totals[k] = -total


@kernel
def make_fit(items: Items, chosen: Bools, order: Ints, fill: bool, room: Floats) -> None:
    weights, overfull = items.weights, 0
    negative_totals(weights, chosen, room)
    for k in range(len(room)):
        room[k] += items.capacities[k]
        overfull += room[k] < 0
    for item in order:
        if not overfull:
            break
        if chosen[item]:
            chosen[item], overfull = False, 0
            for k in range(len(room)):
                room[k] += weights[k, item]
                overfull += room[k] < 0
    for position in range(len(order) if fill else 0):
        item = order[len(order) - 1 - position]
        fits = not chosen[item]
        for k in range(len(room)):
            fits &= weights[k, item] <= room[k]
        if fits:
            chosen[item] = True
            for k in range(len(room)):
                room[k] -= weights[k, item]


@kernel
def breed_packings(
    genes: Bools, parents: tuple[int, int], children: Bools, mutation: float, rng: np.random.Generator
) -> None:
    """One-point crossover, and a chance of `mutation` that each bit flips."""
    for child in range(2):
        keep(children, child, genes[parents[child]])
    cross_at_point(children, _CROSSOVER, rng)
    for child in range(2):
        item = genes_to_next_mutation(mutation, rng)
        while item < children.shape[1]:
            children[child, item] = not children[child, item]
            item += 1 + genes_to_next_mutation(mutation, rng)


def relax(knapsack: Knapsack, weighting: Floats) -> KnapsackRelaxation:
    from scipy.optimize import linprog

    gains = weighting @ knapsack.profits
    answer = linprog(
        -gains, knapsack.weights, knapsack.capacities, bounds=(0, 1), options={"presolve": False}
    )
    if answer.x is None:
        raise SolverError(f"The linear relaxation of {knapsack.name} failed: {answer.message}")
    # Where all items fit, room costs nothing, and any positive price gives an order.
    prices = np.maximum(-answer.ineqlin.marginals, 1e-12)
    order = np.argsort(gains / (prices @ knapsack.weights), kind="stable")
    return KnapsackRelaxation(answer.x, knapsack.profits @ answer.x, order)


def lp_bounds(knapsack: Knapsack) -> tuple[Floats, Floats]:
    """The profits between which section 5.4 scales: the nadir of the LP payoff table, and its ideal."""
    payoffs = np.array([relax(knapsack, row).profits for row in np.eye(knapsack.objective_count)])
    return payoffs.min(axis=0), payoffs.max(axis=0)


def corner_weightings(count: int) -> Floats:
    """Each objective alone, and all alike (Table 5.1)."""
    return np.vstack([np.eye(count), np.full(count, 1 / count)])


def even_weightings(count: int, most: int) -> Floats:
    """The finest even grid of weightings with at most `most` points, but at least the corners."""
    steps = 1
    while math.comb(steps + count, count - 1) <= most:
        steps += 1
    picks = itertools.combinations_with_replacement(range(count), steps)
    return np.array([np.bincount(pick, minlength=count) for pick in picks]) / steps
