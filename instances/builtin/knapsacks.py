"""Knapsack problems: the file format of Zitzler and Thiele (1999), their files and their recipe."""

import os
import re
from pathlib import Path

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.checks import did_you_mean, whole_number
from hubopt.common.dominance import is_efficient
from hubopt.common.errors import InputError
from hubopt.instances.builtin.downloads import Download, published_bytes
from hubopt.instances.tables.decoding import file_bytes
from hubopt.model.knapsack import Knapsack

_REPOSITORY = "luishpmendes/mokp/eabbcffafc4a9f9faba3accd1d835da0b6d3d2f9/instances"
PUBLISHED = {
    "knapsack.250.2": "1b81f82f51553db5e81e224e1f2e02f59fcd93944ac24796ae6b996d4fb688f2",
    "knapsack.500.2": "6ef79d4173bfefd5e6ec320e1c9770cba4b161117b8dced4ff19277bb391b692",
    "knapsack.750.2": "b9874bc836e8b1a6e81e30d646b74adb5a2c44a251ebd9e317a2106671e99286",
    "knapsack.750.3": "8b8d5587311b4dbb430272f29c6d94d94337cc77a6629d3f31445c8895a52276",
    "knapsack.750.4": "7fe142cd6a44e790d92688a1230237f34060acf0df02fc7588fcab398d05809b",
}
_HEADER = re.compile(r"knapsack problem specification \((\d+) knapsacks, (\d+) items\)")


def read_knapsack(source: str | Path) -> Knapsack:
    """A path or a name in the data folder, else `random.ITEMS.OBJECTIVES`, else a published name."""
    name = Path(source).name
    if path := _local(str(source)):
        return _parse(name, str(path), file_bytes(path, str(path)))
    if sizes := re.fullmatch(r"random\.(\d{1,5})\.(\d)", str(source)):
        return generate_knapsack(int(sizes[1]), int(sizes[2]))
    if str(source) not in PUBLISHED:
        hint = did_you_mean(name, PUBLISHED) or f" Published: {', '.join(PUBLISHED)}."
        raise InputError(f'"{source}" is neither a file nor a published knapsack problem.{hint}')
    file = f"knapsack/{name}"
    return _parse(name, name, published_bytes(file, Download(f"{_REPOSITORY}/{name}", PUBLISHED[name], file)))


def read_true_front(source: str | Path) -> Floats | None:
    """The efficient profits in `SOURCE.pareto`, else the best known in `SOURCE.approx_front`, a row each.

    None without either file: they have no download.
    """
    path = _local(f"{source}.pareto") or _local(f"{source}.approx_front")
    if path is None:
        return None
    try:
        lines = file_bytes(path, str(path)).splitlines()
        front = np.array([line.split() for line in lines if line.strip()], np.float64)
    except ValueError:
        front = np.empty(0)
    if front.ndim != 2 or not np.isfinite(front).all():
        raise InputError(f"{path} must hold a row of profits for each efficient point, and nothing else.")
    efficient: Floats = front[is_efficient(-front)]
    return efficient


def generate_knapsack(items: int, objectives: int, seed: int = 0) -> Knapsack:
    """Whole profits and weights from 10 to 100, and room for half of each knapsack's total weight."""
    shape = whole_number("objectives", objectives, least=2), whole_number("items", items, least=2)
    profits, weights = np.random.default_rng(whole_number("seed", seed)).integers(10, 101, (2, *shape))
    return Knapsack(f"random.{items}.{objectives}", profits, weights, weights.sum(axis=1) / 2)


def _local(source: str) -> Path | None:
    places = [Path(source)]
    if folder := os.environ.get("HUBOPT_DATA"):
        places.append(Path(folder).expanduser() / "knapsack" / source)
    return next((path for path in places if path.is_file()), None)


def _parse(name: str, where: str, content: bytes) -> Knapsack:
    texts = map(str.strip, content.decode("utf-8-sig", "replace").splitlines())
    lines = ((number, line) for number, line in enumerate(texts, start=1) if line not in ("", "="))
    header = _HEADER.fullmatch(next(lines, (0, ""))[1])
    if header is None:
        example = "knapsack problem specification (2 knapsacks, 100 items)"
        raise InputError(f'{where} is not a knapsack file, which starts like "{example}".')

    def field(label: str) -> tuple[int, str]:
        number, line = next(lines, (0, ""))
        if not number:
            raise InputError(f'{where} ends where "{label}:" should come.')
        if not line.startswith(f"{label}:"):
            raise InputError(f'{where}, line {number}: expected "{label}:", not "{line[:40]}".')
        return number, line.removeprefix(f"{label}:").strip()

    def value(label: str) -> float:
        number, text = field(label)
        if not re.fullmatch(r"\+?\d+\.?\d*", text) or not float(text):
            raise InputError(f'{where}, line {number}: the {label} must be a number above 0, not "{text}".')
        return float(text)

    capacities, rows = [], []
    for knapsack in range(1, int(header[1]) + 1):
        field(f"knapsack {knapsack}")
        capacities.append(value("capacity"))
        for item in range(1, int(header[2]) + 1):
            field(f"item {item}")
            rows.append((value("weight"), value("profit")))
    if extra := next(lines, None):
        raise InputError(f"{where}, line {extra[0]}: there is more than the first line announces.")
    weights, profits = np.reshape(rows, (int(header[1]), int(header[2]), 2)).transpose(2, 0, 1)
    return Knapsack(name, profits, weights, np.array(capacities))
