"""A subtree as a stack of at most p + 1 subproblems, which a bound's kernel works on."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

import numpy as np

from hubopt.common.arrays import Ints
from hubopt.model.rules import Rules
from hubopt.solvers.bounds.choices import CHOSEN, CLOSED, FREE
from hubopt.solvers.routers.router import Target
from hubopt.solvers.simd import aligned_zeros

Work = TypeVar("Work")
# Takes the target, the ceiling, the stack, its depth and `most`. Gives the new depth and the hub sets found.
Advance = Callable[[Target, float, Any, int, int], tuple[int, Ints]]


def first_status(rules: Rules) -> Ints:
    return np.where(rules.required, CHOSEN, np.where(rules.allowed, FREE, CLOSED))


class Workspaces(Generic[Work]):
    """One for each thread that is at work."""

    def __init__(self, make: Callable[[], Work]) -> None:
        self._make = make
        self._idle: SimpleQueue[Work] = SimpleQueue()

    @contextmanager
    def borrowed(self) -> Iterator[Work]:
        try:
            work = self._idle.get_nowait()
        except Empty:
            work = self._make()
        yield work
        self._idle.put(work)


class StackedSubtree:
    """`stack` is a named tuple of arrays with a row a subproblem, `bound` among them, in `unit`s."""

    def __init__(self, target: Target, stack: Any, advance: Advance, unit: float) -> None:
        self.target, self.depth, self.hub_count = target, 1, len(stack.bound) - 1
        self._stack, self._advance, self._unit = stack, advance, unit

    @property
    def bound(self) -> float:
        return float(self._stack.bound[: self.depth].min()) * self._unit

    def advance(self, ceiling: float, most: int) -> Ints:
        self.depth, rows = self._advance(self.target, ceiling / self._unit, self._stack, self.depth, most)
        return rows

    def split_off(self) -> "StackedSubtree":
        bottom = type(self._stack)(*(_column(rows[0], len(rows)) for rows in self._stack))
        for rows in self._stack:
            used = min(self.depth, len(rows))
            rows[: used - 1] = rows[1:used]
        self.depth -= 1
        return StackedSubtree(self.target, bottom, self._advance, self._unit)


def stack_columns(bottom: Sequence[Any], height: int) -> list[Any]:
    """For a stack that holds one subproblem."""
    return [_column(np.asarray(values), height) for values in bottom]


def shared_column(values: Any, height: int, most_numbers: int) -> Any:
    """A column of large rows. Where it has fewer than `height`, the deepest subproblems share the last."""
    return _column(values, min(height, most_numbers // values.size + 1))


def _column(values: Any, height: int) -> Any:
    shape = (height, *values.shape)
    rows = aligned_zeros(*shape) if values.dtype == np.float32 else np.zeros(shape, values.dtype)
    rows[0] = values
    return rows
