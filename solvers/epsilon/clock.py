"""The time that one level has."""

import math
from dataclasses import dataclass

from hubopt.solvers.control import Control


class OutOfTimeError(Exception):
    """Leaves long preparation when its level's time is up."""


@dataclass(frozen=True)
class Clock:
    control: Control
    deadline: float = math.inf  # on the run's clock

    @property
    def remaining(self) -> float:
        """Seconds to this deadline or the run's; negative afterwards, and after Ctrl-C."""
        if self.control.interrupted:
            return -math.inf
        return min(self.deadline, self.control.time_limit) - self.control.elapsed

    @property
    def expired(self) -> bool:
        return self.remaining <= 0

    def check(self) -> None:
        if self.expired:
            raise OutOfTimeError

    def share(self, share: float) -> "Clock":
        """A clock for a step that must leave time for the next."""
        return Clock(self.control, self.control.elapsed + share * self.remaining)
