"""Non-dominated fronts, kept up to date as single members come and go (section 3.1.5)."""

from hubopt.common.arrays import Ints
from hubopt.solvers.compiled import kernel, vector_kernel
from hubopt.solvers.fwea.engine.population import (
    LEAST_EXCESS,
    MOST_EXCESS,
    OBJECTIVES,
    PENDING,
    RANK,
    Population,
)


@vector_kernel
def rank_among_others(population: Population, member: int) -> int:
    """One more than the worst rank of those that dominate `member`."""
    vectors, scores, links, _, state = population
    count = max(state.count, member + 1)  # a newcomer stands behind the members
    value = vectors[OBJECTIVES, 0, member]
    for other in range(count):
        scores[LEAST_EXCESS, other] = scores[MOST_EXCESS, other] = vectors[OBJECTIVES, 0, other] - value
    for k in range(1, vectors.shape[1]):
        value = vectors[OBJECTIVES, k, member]
        for other in range(count):
            excess = vectors[OBJECTIVES, k, other] - value
            scores[LEAST_EXCESS, other] = min(scores[LEAST_EXCESS, other], excess)
            scores[MOST_EXCESS, other] = max(scores[MOST_EXCESS, other], excess)
    rank = 0
    for other in range(count):
        dominates = (scores[MOST_EXCESS, other] <= 0) & (scores[LEAST_EXCESS, other] < 0)
        rank = max(rank, (links[RANK, other] + 1) * dominates)
    return rank


@kernel
def rerank_dominated(population: Population, front: int) -> None:
    """Rank again, from `front` on, those dominated by the member that `rank_among_others` last saw.

    No other rank can change, and where one front stays as it was, so do all that follow.
    """
    _, scores, links, _, state = population
    count, changed = state.count, False
    for other in range(count):
        dominated = (scores[LEAST_EXCESS, other] >= 0) & (scores[MOST_EXCESS, other] > 0)
        scores[PENDING, other] = (links[RANK, other] + 1) * dominated - 1
        changed |= dominated
    while changed:
        changed = False
        for other in range(count):
            if scores[PENDING, other] == front:
                links[RANK, other] = rank_among_others(population, other)
                changed |= links[RANK, other] != front
        front += 1


@kernel
def last_rank(links: Ints, count: int) -> int:
    last = 0
    for member in range(count):
        last = max(last, links[RANK, member])
    return last
