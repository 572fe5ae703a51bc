"""The part of the model that a router, a bound or a method accounts for."""

from collections.abc import Collection
from typing import NamedTuple

from hubopt.model.measures import ACCESS, CONGESTION, Measure
from hubopt.model.problem import Problem
from hubopt.model.settings import PROBLEM_SETTINGS

# Spelt out, so that a new setting is outside every scope until a solver is taught it.
THESIS_SETTINGS = frozenset(
    ("p", "objective", "collection", "transfer", "distribution", "unit_cost", "capacities", "fixed_costs")
) | {"require", "forbid", "candidates", "current", "max_changes", "limit", "split"}


class Scope(NamedTuple):
    objectives: Collection[Measure]
    settings: Collection[str] = THESIS_SETTINGS

    def ignored(self, problem: Problem) -> list[str]:
        """What this problem asks for that would go unheeded, as options."""
        measures = [] if problem.measure in self.objectives else [f"--objective {problem.objective}"]
        measures += [f"--limit {name}" for name in problem.limit if name not in problem.objectives]
        values = problem.settings()
        return measures + [
            setting.flag
            for name, setting in PROBLEM_SETTINGS.items()
            if not (name in self.settings or setting.is_label or values[name] in (setting.default, [], {}))
        ]


THESIS_MODELS = Scope((ACCESS, CONGESTION))
