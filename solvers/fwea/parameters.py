"""Checks of the algorithms' parameters."""

from hubopt.model.checks import amount
from hubopt.model.errors import InputError

PRESETS = ("tuned", "thesis")


def share(name: str, value: object) -> float:
    """A number from 0 to 1."""
    number = amount(name, value)
    if number > 1:
        raise InputError(f"{name} must be a number from 0 to 1, not {value!r}.")
    return number
