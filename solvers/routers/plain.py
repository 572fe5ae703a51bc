"""What the routers of the thesis's two models share."""

from typing import ClassVar

from hubopt.model.problem import Problem
from hubopt.solvers.routers.router import Effort, Passes
from hubopt.solvers.routers.tables import Tables, build_grid, coarsen

# Merging places pays on a network this many times as large.
_WORTH_MERGING = 2


class PlainRouter:
    convex: ClassVar = True
    passes = Passes()

    def __init__(self, problem: Problem, tables: Tables) -> None:
        self.tables, self.grid = tables, build_grid(tables)

    def effort(self, hub_count: int) -> Effort:
        """Not counted: their searches end soon enough by themselves."""
        return Effort()

    def coarse_tables(self, places: int) -> Tables | None:
        return coarsen(self.tables, places) if len(self.tables.collect) > _WORTH_MERGING * places else None
