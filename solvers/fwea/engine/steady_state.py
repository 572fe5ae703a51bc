"""FWEA's steady-state step (section 3.1.7): who breeds, who gets in and who makes room.

A representation keeps a row of genes for each member, breeds from the rows that `select` names,
and hands each child to `admit`.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hubopt.common.arrays import Floats
from hubopt.common.tolerances import ROUNDING
from hubopt.solvers.compiled import kernel
from hubopt.solvers.fwea.engine.fitness import (
    enter,
    fitter,
    last_rank,
    leave,
    lowest,
    propose,
    rectilinear,
    remeasure,
    weigh,
)
from hubopt.solvers.fwea.engine.population import (
    CROWDING,
    IDEAL,
    NEIGHBOUR,
    OBJECTIVES,
    OWN,
    RANK,
    SEEN,
    SPAN,
    Population,
)

Genes = NDArray[Any]
# The scale follows the first front once their ranges differ by this factor.
_DRIFT = 1.05
_NEVER = 2**40


@kernel
def draw(rng: np.random.Generator, count: int) -> int:
    """One of 0 to count - 1. `rng.integers` takes far longer to compile."""
    return int(rng.random() * count)


@kernel
def genes_to_next_mutation(chance: float, rng: np.random.Generator) -> int:
    """How many genes stay as they are, when each mutates with this chance: one draw instead of one a gene."""
    if chance <= 0:
        return _NEVER
    return int(min(math.log1p(-rng.random()) / math.log1p(-chance), _NEVER))


@kernel
def cross_at_point(children: Genes, chance: float, rng: np.random.Generator) -> None:
    """With this chance, two rows exchange their tails."""
    if rng.random() < chance:
        one, other = children[0], children[1]
        for gene in range(1 + draw(rng, len(one) - 1), len(one)):
            one[gene], other[gene] = other[gene], one[gene]


@kernel
def select(population: Population, rivals: int, rng: np.random.Generator) -> int:
    """A binary tournament, with replacement."""
    one, other = draw(rng, population.state.count), draw(rng, population.state.count)
    return one if fitter(population, one, other, rivals) else other


@kernel
def is_duplicate(genes: Genes, keys: Floats, size: int, child: Genes, key: float) -> bool:
    """Does a member have the child's genes? Only those with its key, such as an objective, are compared."""
    for member in range(size):
        if keys[member] == key:
            differences = 0
            for gene in range(len(child)):
                differences += genes[member, gene] != child[gene]
            if differences == 0:
                return True
    return False


@kernel
def keep(genes: Genes, member: int, child: Genes) -> None:
    for gene in range(len(child)):
        genes[member, gene] = child[gene]


@kernel
def admit(population: Population, genes: Genes, child: Genes, objectives: Floats) -> None:
    """Let a child in unless it is stillborn, and remove a member if there are then too many (3.1.3)."""
    _, scores, links, _, state = population
    newcomer = state.count
    if propose(population, objectives) > last_rank(links, newcomer):
        return
    enter(population)
    if newcomer < state.limit:
        keep(genes, newcomer, child)
        return
    leaving = most_outdone(scores, newcomer)
    # One that was on the first front until now has rank 1, and crowding decides instead (step 8.3.2).
    if leaving == newcomer or (links[RANK, leaving] == 1 and links[RANK, newcomer] == 0):
        leaving = _most_crowded(population)
    leave(population, leaving)
    keep(genes, leaving, child)


@kernel
def most_outdone(scores: Floats, newcomer: int) -> int:
    """The member that the one just entered beats by most under that member's weights; else the newcomer."""
    outdone, most = newcomer, ROUNDING
    for member in range(newcomer):
        if scores[OWN, member] - scores[SEEN, member] > most:
            outdone, most = member, scores[OWN, member] - scores[SEEN, member]
    return outdone


@kernel
def _most_crowded(population: Population) -> int:
    """The less fit of the closest pair of neighbours, of which one is on the last front (3.1.4)."""
    vectors, scores, links, _, state = population
    count = state.count
    last, one = last_rank(links, count), lowest(scores[CROWDING, :count])
    other = links[NEIGHBOUR, one]
    if last > 0:
        least = math.inf
        for member in range(count):
            if links[RANK, member] == last:
                neighbour = _neighbour_from_rank(population, member, last - 1)
                if rectilinear(vectors, member, neighbour) < least:
                    least, one, other = rectilinear(vectors, member, neighbour), member, neighbour
    return int(other if fitter(population, one, other, count - 1) else one)


@kernel
def _neighbour_from_rank(population: Population, member: int, rank: int) -> int:
    """The other member of that rank or worse that does best under this one's weights."""
    _, scores, links, _, state = population
    if links[RANK, links[NEIGHBOUR, member]] >= rank:
        return int(links[NEIGHBOUR, member])
    weigh(population, member, np.bool_(True))
    for other in range(state.count):
        eligible = (links[RANK, other] >= rank) & (other != member)
        scores[SEEN, other] = scores[SEEN, other] if eligible else math.inf
    return lowest(scores[SEEN, : state.count])


@kernel
def follow_front(population: Population) -> None:
    """Scale by the range of the first front, so that no objective counts for more through its unit."""
    vectors, _, links, frame, state = population
    drifted = False
    for k in range(vectors.shape[1]):
        span = 0.0
        for member in range(state.count):
            if links[RANK, member] == 0:
                span = max(span, vectors[OBJECTIVES, k, member] - frame[IDEAL, k])
        if span > 0 and not frame[SPAN, k] / _DRIFT < span < frame[SPAN, k] * _DRIFT:
            frame[SPAN, k], drifted = span, True
    if drifted:
        remeasure(population)


def add_founders(population: Population, genes: Genes, founders: Iterable[Genes], objectives: Floats) -> None:
    """Enter the initial members, a row each, but for duplicates. None is stillborn."""
    state, seen = population.state, set()
    for founder, values in zip(founders, np.array(objectives, np.float64, order="C"), strict=True):
        if state.count < state.limit and founder.tobytes() not in seen:
            seen.add(founder.tobytes())
            genes[state.count] = founder
            propose(population, values)
            enter(population)
