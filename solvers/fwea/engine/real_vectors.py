"""Real vectors as genes: simulated binary crossover and polynomial mutation (Deb and Agrawal, 1995)."""

import math
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.solvers.compiled import kernel
from hubopt.solvers.fwea.engine.population import Population, ScalingRule
from hubopt.solvers.fwea.engine.steady_state import (
    draw,
    follow_front,
    genes_to_next_mutation,
    is_duplicate,
    keep,
    select,
)

# One more than the distribution index of both operators. As a constant, it makes a power a few products.
_POWER = 21
_ROOT = 1 / _POWER
# A population that breeds only duplicates this many times in a row has nothing left to try.
_TRIES = 200
# Shares of bold mutations. Leaps find lost parts of a front; differences fit the scale of local optima.
_LEAPS, _DIFFERENCES = 0.1, 0.3


class Variation(NamedTuple):
    lower: Floats
    upper: Floats
    crossover: float  # the chance for a pair of parents
    bold: bool  # some mutations leap, or step by the difference between two members


@kernel
def breed(
    population: Population, genes: Floats, variation: Variation, children: Floats, rng: np.random.Generator
) -> int:
    """Write one or two children that no member duplicates, and return how many; 0 if none can be had."""
    size = population.state.count
    if population.state.scaling == ScalingRule.FRONT and draw(rng, 20) == 0:
        follow_front(population)
    for _ in range(_TRIES):
        for child in range(2):
            keep(children, child, genes[select(population, size - 1, rng)])
        if rng.random() < variation.crossover:
            _cross(children, variation, rng)
        count = 0
        for child in range(2):
            _mutate(children[child], genes[:size], variation, rng)
            if not is_duplicate(genes, genes[:, 0], size, children[child], children[child, 0]):
                keep(children, count, children[child])
                count += 1
        if count:
            return count
    return 0


@kernel
def _cross(children: Floats, variation: Variation, rng: np.random.Generator) -> None:
    for gene in range(children.shape[1]):
        coin = rng.random()
        low, high = min(children[0, gene], children[1, gene]), max(children[0, gene], children[1, gene])
        lower, upper = variation.lower[gene], variation.upper[gene]
        if coin < 0.5 and high - low > 1e-14 * (upper - lower):
            # What is left of the coin's randomness says which child gets which value, and how far out.
            first = int(coin < 0.25)
            chance, middle, half = 4 * coin - 1 + first, (low + high) / 2, (high - low) / 2
            below, above = _power(half / (middle - lower)), _power(half / (upper - middle))
            down = _spread(below, chance)
            up = down if above == below else _spread(above, chance)
            children[first, gene] = max(lower, middle - half * down)
            children[1 - first, gene] = min(upper, middle + half * up)


@kernel
def _power(share: float) -> float:
    """`share` to the index plus one; 0 where it would vanish beside 1, which also avoids slow subnormals."""
    return share**_POWER if share > 0.17 else 0.0


@kernel
def _spread(beyond_bound: float, chance: float) -> float:
    """A child's distance from its parents' middle over theirs, from the distribution cut at the bound."""
    scaled = chance * (2 - beyond_bound)
    return math.pow(scaled if scaled <= 1 else 1 / (2 - scaled), _ROOT)


@kernel
def _mutate(child: Floats, members: Floats, variation: Variation, rng: np.random.Generator) -> None:
    """Change one gene on average."""
    rate = 1 / len(child)
    gene = genes_to_next_mutation(rate, rng)
    while gene < len(child):
        lower, upper, value = variation.lower[gene], variation.upper[gene], child[gene]
        kind = rng.random() if variation.bold else 1.0
        if kind < _LEAPS:
            value = lower + (upper - lower) * rng.random()
        elif kind < _LEAPS + _DIFFERENCES:
            value += members[draw(rng, len(members)), gene] - members[draw(rng, len(members)), gene]
        elif upper > lower:
            value += (upper - lower) * _polynomial_step((value - lower) / (upper - lower), rng.random())
        child[gene] = min(upper, max(lower, value))
        gene += 1 + genes_to_next_mutation(rate, rng)


@kernel
def _polynomial_step(position: float, chance: float) -> float:
    """A step from a position between 0 and 1 that stays between them."""
    direction, room = (-1, position) if chance < 0.5 else (1, 1 - position)
    tail = 2 * min(chance, 1 - chance)
    return direction * (1 - math.pow(tail + (1 - tail) * _power(1 - room), _ROOT))
