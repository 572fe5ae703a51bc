"""Checks of single settings, shared by everything that takes some."""

import difflib
import math
import os
from collections.abc import Collection, Iterable
from numbers import Integral, Real
from pathlib import Path

from hubopt.common.errors import InputError


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence naming the nearest known word, with a leading space; empty if none is near."""
    by_case = {str(option).casefold(): option for option in known}
    near = difflib.get_close_matches(word.casefold(), by_case, n=1, cutoff=0.6)
    return f' Did you mean "{by_case[near[0]]}"?' if near else ""


def choice(name: str, value: object, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        hint = did_you_mean(str(value), options)
        raise InputError(f'{name} must be one of {", ".join(options)}, not "{value}".{hint}')
    return value


def whole_number(name: str, value: object, *, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def amount(name: str, value: object, *, positive: bool = False) -> float:
    """A finite number that is not negative."""
    number = math.nan if isinstance(value, bool) or not isinstance(value, Real) else float(value)
    if not math.isfinite(number) or number < 0 or (positive and number == 0):
        wanted = "above 0" if positive else "of at least 0"
        raise InputError(f"{name} must be a number {wanted}, not {value!r}.")
    return number


def fraction(name: str, value: object) -> float:
    """A number from 0 to 1."""
    number = amount(name, value)
    if number > 1:
        raise InputError(f"{name} must be a number from 0 to 1, not {value!r}.")
    return number


def flag(name: str, value: object) -> bool:
    if value not in (True, False):
        raise InputError(f"{name} must be true or false, not {value!r}.")
    return bool(value)


def file_path(name: str, value: object) -> Path:
    """A path, in which `~` is the home folder."""
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be a path, not {type(value).__name__}.")
    return Path(os.path.expanduser(value))  # noqa: PTH111 (Path's version raises on an unknown user)


def check_kind(value: object, kind: type, *, wanted: str) -> None:
    """`wanted` starts the message, as in "draw_map takes a design"."""
    if not isinstance(value, kind):
        raise InputError(f"{wanted}, not {type(value).__name__}.")


def known_keys(keys: Iterable[str], known: Collection[str], *, where: str) -> None:
    """Refuse a misspelt key, with the nearest match."""
    for key in keys:
        if key not in known:
            hint = did_you_mean(key, known) or f" Known keys: {', '.join(sorted(known))}."
            raise InputError(f'{where}: unknown key "{key}".{hint}')
