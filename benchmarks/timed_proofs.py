"""Proofs as shares of T, each in a process of its own for its peak memory."""

import json
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import hubopt
from benchmarks.harness import Goal, run_python
from benchmarks.textbook import textbook_level
from hubopt.common.words import figure

MOST_MEGABYTES = 2000


class Work(NamedTuple):
    """The slowest of these problems must be proven in T / `divisor`. A cost, where known, must be met."""

    problems: Callable[[], Sequence[tuple[hubopt.Problem, float | None]]]
    divisor: float


def _slowest(work: Work) -> float:
    seconds = []
    for problem, cost in work.problems():
        frontier = hubopt.solve(problem, time_limit=0)
        assert frontier.status == "proven", problem
        assert cost is None or abs(frontier.designs[0].cost - cost) <= 2e-7 * cost, problem
        seconds.append(frontier.seconds)
    return max(seconds)


def proof_goals(module: str, works: Mapping[str, Work]) -> list[Goal]:
    """`module` is the caller's name. Run with the name of one work, it prints that one's time and exits."""
    if len(sys.argv) > 1:
        print(json.dumps(_slowest(works[sys.argv[1]])))
        raise SystemExit
    # First, because a child process starts with its parent's peak memory.
    usages = {name: run_python(["-m", module, name]) for name in works}
    yardstick = textbook_level(hubopt.Problem(hubopt.read_network("ap25"), 5)).seconds
    print(f"T = {yardstick:.0f} s.\n")
    goals = []
    for name, usage in usages.items():
        seconds, divisor = json.loads(usage.output), works[name].divisor
        ratio = figure(yardstick / seconds, digits=2)
        measured = f"{figure(seconds, digits=2)} s = T / {ratio}, {usage.megabytes:.0f} MB"
        met = seconds <= yardstick / divisor and usage.megabytes < MOST_MEGABYTES
        goals.append(Goal(name, measured, f"T / {divisor:g}".removesuffix(" / 1"), met))
    return goals
