"""Figures and claims in words, the same in the terminal and in the report."""

import math

from hubopt.model.frontier import Frontier, Proof, Status

WARNING = "Warning: "  # starts a note that the reader must not miss


def figure(value: float, *, digits: int = 6) -> str:
    """A number with thousands separators and no exponent, to about `digits` significant digits."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def objective_digits(objective: str) -> int:
    return 4 if objective == "congestion" else 6


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def percent_at_most(share: float) -> str:
    """A share as a percentage of two significant digits, rounded up so that a guarantee stays true."""
    if share < 1e-5:
        return "0.001%"
    step = 10 ** (math.floor(math.log10(share * 100)) - 1)
    return f"{figure(math.ceil(share * 100 / step) * step, digits=2)}%"


def claim(frontier: Frontier) -> str:
    """What is proven about a frontier, and what is not."""
    beats = (
        f"beats all those listed by more than {percent_at_most(frontier.gap or 0)} of the frontier's range"
    )
    gap = "" if frontier.gap is None else f" No design {beats}."
    if frontier.proof == Proof.COMPLETE:
        return "Proven: every efficient point is listed."
    if frontier.proof == Proof.LEVELS:
        kind = "one" if frontier.problem.split else "unsplit one"
        return f"Proven: each design is the cheapest {kind} at its level of {frontier.objectives[1]}.{gap}"
    if frontier.proof == Proof.SPLIT_FRONTIER and frontier.problem.split:
        return "Proven: the frontier of split flows is exact, and these designs lie on it."
    if frontier.proof == Proof.SPLIT_FRONTIER:
        return (
            f"Proven: no choice of hubs and routes {beats}. The frontier is exact if a pair's "
            "flow may be split; a hub set that is efficient only for unsplit flows may be missing."
        )
    reasons = {
        Status.TIME_LIMIT: "the time limit ended the search",
        Status.INTERRUPTED: "the search was interrupted",
    }
    reason = reasons.get(frontier.status, "a heuristic found these designs")
    return f"Not proven: {reason}, so better designs may exist.{gap}"
