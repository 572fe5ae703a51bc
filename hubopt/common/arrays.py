"""Array types, and read-only copies for frozen values."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
# A route a pair, as `first * p + last`, where both are positions in the sorted hub set.
Routes = NDArray[np.int32]


def frozen(values: ArrayLike, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """A contiguous array that nobody can write to: a copy, unless it is one already."""
    is_sealed = isinstance(values, np.ndarray) and values.flags.owndata and not values.flags.writeable
    return sealed(np.array(values, dtype=dtype, order="C", copy=None if is_sealed else True))


def sealed(array: NDArray[Any]) -> NDArray[Any]:
    """Make a fresh array read-only in place, so that `frozen` need not copy it."""
    array.flags.writeable = False
    return array


class StaysFrozen:
    """Pickling and deep copying make arrays writable. This makes those in attributes read-only again."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        for value in state.values():
            for member in value if isinstance(value, tuple) else [value]:
                if isinstance(member, np.ndarray):
                    member.flags.writeable = False
        vars(self).update(state)
