"""Small random problems, awkward on purpose: one-way and non-metric distances, ties, zeros, site rules."""

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

from hubopt import InfeasibleError, Network, Problem
from support.brute_force import assignment_measures, assignments, hub_sets

SHAPES = ("plane", "one_way", "ties")


def random_network(seed, n, *, shape="plane", pairs=None):
    """`pairs` caps the number of pairs with flow, so that every routing can be tried."""
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 100, (n, 2))
    flows = rng.lognormal(2, 1, (n, n)) * (rng.random((n, n)) < 0.8)
    capacities = rng.uniform(0.2, 1.5, n)
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    if shape == "one_way":
        distances = rng.uniform(1, 100, (n, n))
    elif shape == "ties":
        distances, flows = rng.integers(0, 4, (n, n)) * 1.0, rng.integers(0, 3, (n, n)) * 1.0
        capacities = rng.integers(0, 3, n) * 0.5
    np.fill_diagonal(distances, 0)
    if pairs is not None:
        flows.flat[rng.permutation(np.flatnonzero(flows))[pairs:]] = 0
    if not flows.any():
        flows[0, -1] = 1
    return Network(
        tuple(f"N{node}" for node in range(n)),
        flows,
        distances,
        coordinates=points if shape == "plane" else None,
        capacities=capacities * flows.sum(),
        candidates=np.ones(n, bool),
    )


def tight_problem(**settings):
    """Four places on a road. The cheapest design that fits costs 682.5; rounding finds none under 842.5."""
    places = np.array([10, 80, 60, 30])
    flows = [[0, 0, 7, 0], [2, 0, 0, 0], [0, 4, 8, 0], [0, 0, 0, 4]]
    network = Network("ABCD", flows, abs(places[:, None] - places), capacities=[10, 10, 9, 10])
    return Problem(network, 3, **{"objective": "congestion", "limit": {"congestion": 1}} | settings)


@st.composite
def problems(draw, *, nodes=(2, 7), most_hubs=4, pairs=None, objective=None, split=False):
    """Feasible problems with every kind of rule but `limit`."""
    n, seed = draw(st.integers(*nodes)), draw(st.integers(0, 10**6))
    network = random_network(seed, n, shape=draw(st.sampled_from(SHAPES)), pairs=pairs)
    rng = np.random.default_rng(seed + 1)
    p = int(rng.integers(1, min(n, most_hubs) + 1))
    sites = rng.permutation(network.ids).tolist()
    settings = {
        "objective": objective or draw(st.sampled_from(["access", "congestion"])),
        "transfer": float(rng.choice([0, 0.2, 0.5, 0.75, 0.75, 1, 1.5])),
        "collection": float(rng.choice([1, 1, 3])),
        "distribution": float(rng.choice([1, 1, 2])),
    }
    if draw(st.booleans()):
        settings["fixed_costs"] = np.round(rng.random(n) * network.flows.sum() * network.distances.mean() / 4)
    if draw(st.booleans()):
        settings.update(require=sites[: rng.integers(2)], forbid=sites[1 : 1 + rng.integers(2)])
    if rng.random() < 0.25:
        current = rng.permutation(network.ids)[:p].tolist()
        settings.update(current=current, max_changes=int(rng.integers(p + 1)))
    try:
        return Problem(network, p, split=split, **settings)
    except InfeasibleError:
        assume(False)


@st.composite
def single_problems(draw, *, nodes=(2, 7), most_hubs=4, objective=None):
    """Single allocation with ranges of p, fixed hubs and limits on any measure. A few have no design."""
    base = draw(problems(nodes=nodes, most_hubs=most_hubs, objective="access"))
    rng, network = np.random.default_rng(draw(st.integers(0, 10**6))), base.network
    objective = objective or draw(st.sampled_from(["cost", "access", "congestion"]))
    p = [base.p, base.p, f"{max(base.p - 2, 1)}-{base.p}", "any"][rng.integers(3 + (len(network) < 7))]
    if rng.random() < 0.3:
        node, hub = rng.choice(network.ids, 2).tolist()
        network = network.replace(fixed_hubs={node: hub})
    try:
        problem = base.replace(network=network, p=p, objective=objective, allocation="single")
        allowed = hub_sets(problem)
        reached = assignment_measures(problem, assignments(problem, allowed[rng.integers(len(allowed))]))
        # Limits that some design meets exactly, or just misses.
        row, share = rng.integers(len(reached["cost"])), rng.choice([1, 1, 0.8])
        limit = {name: values[row] * share for name, values in reached.items() if rng.random() < 0.35}
        return problem.replace(limit={name: value for name, value in limit.items() if np.isfinite(value)})
    except InfeasibleError:
        assume(False)
