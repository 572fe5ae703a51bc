"""Compile the solvers once, by solving small problems. Else each process of a parallel test run does.

    python scripts/compile_kernels.py [PART OF]

With two numbers, such as `1 2`, it takes only that share of the problems.
"""

import sys
import time
from typing import Any

import hubopt

SINGLE: dict[str, Any] = {"allocation": "single"}
DIRECT: dict[str, Any] = {"direct": 1.2, "direct_min_flow": 300}
# Those of one group share their kernels.
GROUPS: list[list[tuple[str, dict[str, Any]]]] = [
    [
        ("auto", SINGLE),
        ("auto", {**SINGLE, "objective": "cost", "limit": {"congestion": 1}}),
        ("auto", {**SINGLE, **DIRECT, "objective": "cost", "limit": {"congestion": 0.7, "longest": 1e9}}),
        ("auto", {**SINGLE, "objective": "longest"}),
    ],
    [
        ("auto", {}),
        ("auto", {"objective": "congestion"}),
        ("fwea", {}),
        ("auto", {"objective": "longest"}),
        ("auto", DIRECT),
    ],
]


def main(part: int = 1, of: int = 1) -> None:
    network = hubopt.read_network("random12")
    for group in GROUPS[part - 1 :: of]:
        for method, settings in group:
            started = time.perf_counter()
            hubopt.solve(hubopt.Problem(network, 3, **settings), method, points=5)
            print(f"{time.perf_counter() - started:5.1f} s  {method} {settings}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
