"""The errors a user can meet. Each message says what is wrong, where, and what would work."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType


class HuboptError(Exception):
    """Base of every error that hubopt raises on purpose."""


class InputError(HuboptError, ValueError):
    """A file, a setting or an argument is wrong."""


class InfeasibleError(HuboptError):
    """No design meets the rules. The message says whether none exists or none was found."""


class SolverError(HuboptError):
    """A solver is missing, crashed, or gave an answer that failed its check."""


def import_extra(module: str, *, extra: str, needed_for: str) -> ModuleType:
    """Import an optional dependency, or say which command installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{needed_for} needs the '{extra}' extra. "
            f'Install it from the hubopt source folder with: pip install ".[{extra}]"'
        ) from error


@contextmanager
def located(where: object) -> Iterator[None]:
    """Say where in the user's files an InputError from inside arose."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from error
