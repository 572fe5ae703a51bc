"""The setting `p`: one number of hubs, a range such as "3-6", or "any"."""

import re

from hubopt.common.checks import whole_number
from hubopt.common.errors import InputError
from hubopt.common.words import count

ANY = "any"
HubCount = int | str
_RANGE = re.compile(r"([0-9]{1,9})(?:\s*[-–]\s*([0-9]{1,9}))?")
# Generated capacities need a number of hubs, which "any" does not give.
_COUNT_FOR_ANY = 5


def checked_count(name: str, value: object) -> HubCount:
    """A number wherever only one is allowed; else the text in its plain form."""
    if not isinstance(value, str):
        return whole_number(name, value, least=1)
    if value.strip().lower() == ANY:
        return ANY
    if not (match := _RANGE.fullmatch(value.strip())):
        raise InputError(f'{name} must be a whole number, a range such as 3-6, or any; not "{value}".')
    fewest, most = whole_number(name, int(match[1]), least=1), int(match[2] or match[1])
    if most < fewest:
        raise InputError(f"{name} is {value}, but a range starts with its smaller number.")
    return fewest if fewest == most else f"{fewest}-{most}"


def asked_counts(p: HubCount, nodes: int) -> range:
    """The numbers of hubs that a checked setting allows, before the site rules."""
    if p == ANY:
        return range(1, nodes + 1)
    ends = str(p).split("-")
    return range(int(ends[0]), int(ends[-1]) + 1)


def count_for_capacities(p: HubCount, nodes: int) -> int:
    return min(_COUNT_FOR_ANY, nodes) if p == ANY else asked_counts(p, nodes)[0]


def count_in_words(p: HubCount) -> str:
    if isinstance(p, int):
        return count(p, "hub")
    return "any number of hubs" if p == ANY else f"{p.replace('-', ' to ')} hubs"
