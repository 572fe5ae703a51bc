"""EMAPS (Köksalan and Phelps), the forerunner of FWEA, on knapsacks as in sections 3.1 and 5.4.

A member's weights are those of a weighted sum, chosen on entry by a linear program. There are no fronts
and no crowding: raw fitness alone decides.
"""

import math

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints, frozen
from hubopt.common.checks import choice, whole_number
from hubopt.common.dominance import is_efficient
from hubopt.common.tolerances import ROUNDING
from hubopt.model.knapsack import Knapsack
from hubopt.solvers.compiled import kernel
from hubopt.solvers.fwea.benchmarks.knapsack import (
    THESIS_MUTATION,
    rounded_up,
    thesis_sizes,
    with_random_packings,
)
from hubopt.solvers.fwea.benchmarks.packing import (
    Items,
    breed_packings,
    corner_weightings,
    greedy_order,
    make_fit,
    negative_totals,
    relax,
    repair,
)
from hubopt.solvers.fwea.engine.fitness import join, leave, place, propose, raw_fitness
from hubopt.solvers.fwea.engine.population import GAPS, OBJECTIVES, WEIGHTS, Population, empty_population
from hubopt.solvers.fwea.engine.run import Evolution, Snapshot, spend
from hubopt.solvers.fwea.engine.steady_state import draw, is_duplicate, keep, most_outdone

_ALPHAS = (0.0, 0.25, 0.5, 0.75, 1.0)


def run_emaps(
    knapsack: Knapsack,
    *,
    seeding: str = "greedy",
    evaluations: int | None = None,
    seed: int = 0,
    snapshots: int = 0,
) -> Evolution:
    """The union of five runs, at five values of alpha, that share the budget. The objectives are profits."""
    greedy = choice("seeding", seeding, ("greedy", "lp")) == "greedy"
    sizes, rng = thesis_sizes(knapsack), np.random.default_rng(whole_number("seed", seed))
    total = sizes.evaluations if evaluations is None else evaluations
    budget = whole_number("evaluations", total, least=len(_ALPHAS)) // len(_ALPHAS)
    relaxations = [relax(knapsack, row) for row in corner_weightings(knapsack.objective_count)]
    ideal = -np.max([relaxation.profits for relaxation in relaxations], axis=0)
    items, order = Items.of(knapsack), greedy_order(knapsack)

    def run_at(alpha: float) -> Evolution:
        count = min(sizes.initial, budget)
        seeds = (
            _greedy_seeds(knapsack, count * 2 // 3 + 1, rng) if greedy else rounded_up(knapsack, relaxations)
        )
        population = empty_population(ideal, ideal + 1, limit=sizes.population, alpha=alpha, additive=True)
        genes = np.zeros((sizes.population + 1, knapsack.item_count), bool)
        for founder in with_random_packings(knapsack, seeds, count, rng):
            _admit(population, genes, founder, -knapsack.evaluate(founder), True)

        def advance(most: int) -> int:
            return _advance(population, genes, items, order, most, rng)

        return spend(advance, population, genes, used=count, budget=budget, snapshots=snapshots, sign=-1)

    return _union([run_at(alpha) for alpha in _ALPHAS])


def _greedy_seeds(knapsack: Knapsack, count: int, rng: np.random.Generator) -> Bools:
    """For random weightings, take items by weighted profit over weighted weight while they fit."""
    weightings, nothing = rng.dirichlet(np.ones(knapsack.objective_count), count), [0] * knapsack.item_count
    orders = np.argsort((weightings @ knapsack.profits) / (weightings @ knapsack.weights), kind="stable")
    return np.vstack([repair(knapsack, nothing, order, fill=True) for order in orders])


def _union(runs: list[Evolution]) -> Evolution:
    def efficient(objectives: Floats) -> Ints:
        rows = np.flatnonzero(is_efficient(-objectives))
        return rows[np.lexsort(objectives[rows].T[::-1])]

    snapshots = []
    for together in zip(*(run.snapshots for run in runs), strict=True):
        objectives = np.vstack([snapshot.objectives for snapshot in together])
        used = sum(snapshot.evaluations for snapshot in together)
        snapshots.append(Snapshot(used, frozen(objectives[efficient(objectives)])))
    x, objectives = np.vstack([run.x for run in runs]), np.vstack([run.objectives for run in runs])
    rows, used = efficient(objectives), sum(run.evaluations for run in runs)
    return Evolution(frozen(x[rows], bool), frozen(objectives[rows]), used, tuple(snapshots))


@kernel
def _advance(
    population: Population, genes: Bools, items: Items, order: Ints, most: int, rng: np.random.Generator
) -> int:
    children, values = np.empty((2, genes.shape[1]), np.bool_), np.empty(len(items.capacities))
    for made in range(most):
        if made % 2 == 0:
            parents = _select(population, rng), _select(population, rng)
            breed_packings(genes, parents, children, THESIS_MUTATION, rng)
        make_fit(items, children[made % 2], order, False, values)
        negative_totals(items.profits, children[made % 2], values)
        _admit(population, genes, children[made % 2], values, False)
    return most


@kernel
def _fitness(population: Population, member: int) -> float:
    return raw_fitness(population.scores, member, population.state.alpha, population.state.count - 1)


@kernel
def _select(population: Population, rng: np.random.Generator) -> int:
    one, other = draw(rng, population.state.count), draw(rng, population.state.count)
    return one if _fitness(population, one) > _fitness(population, other) else other


@kernel
def _admit(population: Population, genes: Bools, child: Bools, objectives: Floats, founder: bool) -> None:
    vectors, scores, _, _, state = population
    newcomer = state.count
    if is_duplicate(genes, vectors[OBJECTIVES, 0], newcomer, child, objectives[0]):
        return
    propose(population, objectives)
    place(population, newcomer)
    if newcomer:
        choose_weights(vectors, newcomer, state.alpha)
    join(population)
    outdone, weakest, least = most_outdone(scores, newcomer), newcomer, math.inf
    for member in range(state.count):
        fitness = raw_fitness(scores, member, state.alpha, newcomer)
        if fitness < least:
            weakest, least = member, fitness
    stillborn = weakest == newcomer and not founder
    if not stillborn and newcomer < state.limit:
        keep(genes, newcomer, child)
        return
    leaving = weakest if stillborn or outdone == newcomer else outdone
    leave(population, leaving)
    keep(genes, leaving, child)


@kernel
def choose_weights(vectors: Floats, newcomer: int, alpha: float) -> None:
    """Give the newcomer the weights that maximise its raw fitness (3.2 to 3.6).

    That is a matrix game in which it picks an objective and a rival answers. With the payoffs made
    positive, the weights are the prices in: maximise the sum of y, subject to payoffs · y ≤ 1.
    """
    gaps, count = vectors[GAPS], vectors.shape[1]
    tableau, largest = np.zeros((count + 1, newcomer + count + 1)), ROUNDING
    for k in range(count):
        mean = 0.0
        for rival in range(newcomer):
            mean += gaps[k, rival] / newcomer
        for rival in range(newcomer):
            tableau[k, rival] = alpha * mean + (1 - alpha) * gaps[k, rival] - gaps[k, newcomer]
            largest = max(largest, abs(tableau[k, rival]))
    for k in range(count):
        for rival in range(newcomer):
            tableau[k, rival], tableau[count, rival] = 2 + tableau[k, rival] / largest, -1
        tableau[k, newcomer + k] = tableau[k, -1] = 1
    _simplex(tableau)
    for k in range(count):
        vectors[WEIGHTS, k, newcomer] = max(0.0, tableau[count, newcomer + k]) / tableau[count, -1]


@kernel
def _simplex(tableau: Floats) -> None:
    """Pivot to the optimum of a bounded program. Reduced costs are the last row, limits the last column."""
    last, width = len(tableau) - 1, tableau.shape[1]
    # Far more pivots than any run needs; the cap only ends a cycle among tied corners.
    for _ in range(width):
        column, row, least = -1, -1, -ROUNDING
        for candidate in range(width - 1):
            if tableau[last, candidate] < least:
                column, least = candidate, tableau[last, candidate]
        if column < 0:
            return
        least = math.inf
        for candidate in range(last):
            entry = tableau[candidate, column]
            if entry > ROUNDING and tableau[candidate, -1] / entry < least:
                row, least = candidate, tableau[candidate, -1] / entry
        pivot = tableau[row, column]
        for other in range(len(tableau)):
            factor = tableau[other, column] / pivot * (other != row)
            for cell in range(width):
                tableau[other, cell] -= factor * tableau[row, cell]
        for cell in range(width):
            tableau[row, cell] /= pivot
