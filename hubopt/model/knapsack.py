"""The multi-objective knapsack problem, on which FWEA is validated."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hubopt.common.arrays import Floats, frozen
from hubopt.common.errors import InputError


@dataclass(frozen=True, eq=False, repr=False)
class Knapsack:
    """A chosen item goes into every knapsack, and each one's profit is an objective to maximise.

    `profits` and `weights` have a row a knapsack and a column an item.
    """

    name: str
    profits: Floats
    weights: Floats
    capacities: Floats

    def __post_init__(self) -> None:
        for field in ("profits", "weights", "capacities"):
            values = frozen(getattr(self, field))
            if not (np.isfinite(values) & (values > 0)).all():
                raise InputError(f"{self.name}: {field} must be finite numbers above 0.")
            object.__setattr__(self, field, values)
        shape = self.profits.shape
        if len(shape) != 2 or self.weights.shape != shape or self.capacities.shape != shape[:1]:
            raise InputError(f"{self.name}: each knapsack needs a capacity, and a profit and weight an item.")
        if min(shape) < 2:
            raise InputError(f"{self.name} needs at least two knapsacks and two items.")

    def __repr__(self) -> str:
        return f"<Knapsack {self.name}: {self.item_count} items, {self.objective_count} objectives>"

    @property
    def objective_count(self) -> int:
        return len(self.profits)

    @property
    def item_count(self) -> int:
        return int(self.profits.shape[1])

    def evaluate(self, chosen: ArrayLike) -> Floats:
        """The profits of each row of yeses and noes, whether or not it fits."""
        profits: Floats = np.asarray(chosen, np.float64) @ self.profits.T
        return profits
