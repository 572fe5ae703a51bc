"""Which designs count, for the routers whose families are points."""

from collections.abc import Mapping

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.tolerances import NEGLIGIBLE, ROUNDING, TIE
from hubopt.model.measures import ACCESS, CONGESTION, COST, LATE, MEASURES, Measure
from hubopt.solvers.routers.tables import HUGE
from hubopt.solvers.search.envelope import Outline

# A row of ceilings has a column a measure. A design is wanted if it costs less, and has at most the others.
COLUMN = {measure: column for column, measure in enumerate(MEASURES.values())}


class Wanted:
    """Those within some limits, and under an outline in cost and one measure."""

    def __init__(self, dearest: float, measure: Measure, limit: Mapping[str, float]) -> None:
        """No design costs more than `dearest`. Unlike infinity, that lets a bound show that none fits."""
        self._dearest, self.measure, self.column = dearest, measure, COLUMN[measure]
        self.by_access, self.by_load, self.by_late = (
            one is measure or one.name in limit for one in (ACCESS, CONGESTION, LATE)
        )
        limits = np.array([limit.get(name, HUGE) for name in MEASURES])
        self.limits = np.minimum(limits * (1 + NEGLIGIBLE - 2 * ROUNDING), HUGE)
        self.limits[0] = min(self.limits[0] + 1 / HUGE, 2 * dearest + 1)

    def limit(self, measure: Measure) -> float:
        """With its tolerance; HUGE for none."""
        return float(self.limits[COLUMN[measure]])

    def cheapest_within(self, limit: Mapping[str, float]) -> "Wanted":
        wanted = Wanted(self._dearest, COST, limit)
        wanted.by_load |= self.by_load  # even without a limit, a hub without capacity collects nothing
        return wanted

    def under(self, outline: Outline | None) -> Floats:
        """Rows of ceilings, one for each step of the outline, from the highest level down."""
        rows = np.tile(self.limits, (len(outline.low) if outline else 1, 1))
        if outline:
            rows[:, 0] = np.minimum(rows[:, 0], outline.cost_low[::-1] * (1 - TIE))
            if self.column:
                rows[:, self.column] = np.minimum(rows[:, self.column], outline.high[::-1] * (1 - TIE))
        return rows

    def below(self, rows: Floats, level: float) -> Floats:
        """What is left of the rows at or under a level."""
        rows = rows[max(int((rows[:, self.column] >= level).sum()) - 1, 0) :].copy()
        rows[0, self.column] = min(rows[0, self.column], level)
        return rows
