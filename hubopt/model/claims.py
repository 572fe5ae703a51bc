"""What a frontier claims, in words, the same in the terminal and in the report."""

from hubopt.common.words import percent_at_most
from hubopt.model.frontier import Frontier, Proof, Status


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
