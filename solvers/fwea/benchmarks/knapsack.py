"""FWEA_KP (chapter 5)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints
from hubopt.common.checks import choice, fraction, whole_number
from hubopt.model.knapsack import Knapsack
from hubopt.model.settings import SETTINGS
from hubopt.solvers.compiled import kernel
from hubopt.solvers.fwea.benchmarks.packing import (
    Items,
    KnapsackRelaxation,
    breed_packings,
    corner_weightings,
    even_weightings,
    greedy_order,
    make_fit,
    negative_totals,
    relax,
    repair,
)
from hubopt.solvers.fwea.engine.population import OBJECTIVES, Population, empty_population
from hubopt.solvers.fwea.engine.run import Evolution, spend
from hubopt.solvers.fwea.engine.steady_state import add_founders, admit, is_duplicate, select

THESIS_MUTATION = 0.01
_ALPHA = 0.1
_TUNED_SEEDS = 35
_TUNED_FLIPS = 2


class Sizes(NamedTuple):
    initial: int
    population: int
    evaluations: int


class RepairOrders(NamedTuple):
    """A child is repaired in the order that belongs to the anchor nearest to its profits."""

    anchors: Floats
    orders: Ints
    fill: bool


def thesis_sizes(knapsack: Knapsack) -> Sizes:
    """Table 5.2, continued to other sizes as Zitzler and Thiele did: 50 members more for each step up."""
    steps = min(knapsack.item_count // 250, 3) + knapsack.objective_count - 2
    population = 100 + 50 * steps
    return Sizes(population * 4 // 5, population, 500 * population)


def run_knapsack(
    knapsack: Knapsack,
    *,
    preset: str = "tuned",
    seeding: str | None = None,
    alpha: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    snapshots: int = 0,
) -> Evolution:
    """The objectives are profits. `seeding` is `lp` for m + 1 seeds, or `lp11` for a grid of up to 11."""
    tuned = SETTINGS["preset"].checked(preset) == "tuned"
    alpha = _ALPHA if alpha is None else fraction("alpha", alpha)
    sizes, rng = thesis_sizes(knapsack), np.random.default_rng(whole_number("seed", seed))
    budget = sizes.evaluations if evaluations is None else whole_number("evaluations", evaluations, least=1)
    relaxations = [relax(knapsack, row) for row in _weightings(knapsack.objective_count, seeding, tuned)]
    anchors = np.array([relaxation.profits for relaxation in relaxations])
    if tuned:
        repairs = RepairOrders(anchors, np.array([relaxation.order for relaxation in relaxations]), True)
        seeds = np.vstack([repair(knapsack, lp.shares > 0, lp.order, fill=True) for lp in relaxations])
    else:
        repairs = RepairOrders(anchors[:1], greedy_order(knapsack)[None], False)
        seeds = rounded_up(knapsack, relaxations)
    founders = with_random_packings(knapsack, seeds, min(sizes.initial, budget), rng)
    ideal = -anchors.max(axis=0)
    nadir = -anchors.min(axis=0) if tuned else ideal + 1
    population = empty_population(ideal, nadir, limit=sizes.population, alpha=alpha)
    genes = np.zeros((sizes.population + 1, knapsack.item_count), bool)
    add_founders(population, genes, founders, -knapsack.evaluate(founders))
    mutation = min(0.5, _TUNED_FLIPS / knapsack.item_count) if tuned else THESIS_MUTATION

    def advance(most: int) -> int:
        return _advance(population, genes, Items.of(knapsack), repairs, mutation, most, rng)

    return spend(advance, population, genes, used=len(founders), budget=budget, snapshots=snapshots, sign=-1)


def _weightings(count: int, seeding: str | None, tuned: bool) -> Floats:
    if seeding is None and tuned:
        return even_weightings(count, _TUNED_SEEDS)
    eleven = choice("seeding", seeding or "lp", ("lp", "lp11")) == "lp11"
    return even_weightings(count, 11) if eleven else corner_weightings(count)


def rounded_up(knapsack: Knapsack, relaxations: Sequence[KnapsackRelaxation]) -> Bools:
    """The seeds of section 5.3.1."""
    return repair(knapsack, [relaxation.shares > 1e-9 for relaxation in relaxations])


def with_random_packings(knapsack: Knapsack, seeds: Bools, count: int, rng: np.random.Generator) -> Bools:
    """`count` rows: the seeds, and then random packings that fit."""
    coins = rng.random((max(0, count - len(seeds)), knapsack.item_count))
    return np.vstack([seeds[:count], repair(knapsack, coins < 0.5)])


@kernel
def _advance(
    population: Population,
    genes: Bools,
    items: Items,
    repairs: RepairOrders,
    mutation: float,
    most: int,
    rng: np.random.Generator,
) -> int:
    children, values = np.empty((2, genes.shape[1]), np.bool_), np.empty(len(items.capacities))
    state, keys = population.state, population.vectors[OBJECTIVES, 0]
    for made in range(most):
        if made % 2 == 0:
            parents = select(population, state.count - 1, rng), select(population, state.count - 1, rng)
            breed_packings(genes, parents, children, mutation, rng)
        child, anchor = children[made % 2], 0
        if len(repairs.anchors) > 1:
            negative_totals(items.profits, child, values)
            anchor = _nearest_anchor(repairs.anchors, values)
        make_fit(items, child, repairs.orders[anchor], repairs.fill, values)
        negative_totals(items.profits, child, values)
        if not is_duplicate(genes, keys, state.count, child, values[0]):
            admit(population, genes, child, values)
    return most


@kernel
def _nearest_anchor(anchors: Floats, negative_profits: Floats) -> int:
    nearest, least = 0, math.inf
    for anchor in range(len(anchors)):
        distance = 0.0
        for k in range(len(negative_profits)):
            distance += (anchors[anchor, k] + negative_profits[k]) ** 2
        if distance < least:
            nearest, least = anchor, distance
    return nearest
