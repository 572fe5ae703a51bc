"""The cost of a hub set when every pair takes its cheapest route."""

import math

import numpy as np

from hubopt.model.problem import Problem
from hubopt.model.rules import Hubs


def cheapest_routing_cost(problem: Problem, hubs: Hubs, weight: float = 1.0) -> float:
    """Site costs included; O(n² p). Infinite if no hub can collect.

    `weight` multiplies all but the access cost, which gives `weight` × cost + (1 − `weight`) × access.
    """
    distances, rates, sites = problem.network.distances, problem.rates, list(hubs)
    firsts = [site for site in sites if problem.collectors[site]]
    if not firsts:
        return math.inf
    collection, unit_cost = rates.collection * distances[:, firsts], np.full(distances.shape, np.inf)
    for last in sites:
        inward = (collection + weight * rates.transfer * distances[firsts, last]).min(axis=1)
        np.minimum(unit_cost, inward[:, None] + rates.distribution * distances[last], out=unit_cost)
    return float((unit_cost * problem.network.flows).sum() + weight * problem.site_costs[sites].sum())
