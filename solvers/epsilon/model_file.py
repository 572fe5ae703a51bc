"""`--write-model`: the full path model, for a solver of the user's own."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path

from hubopt.common.errors import InputError
from hubopt.common.files import replacing
from hubopt.model.problem import Problem
from hubopt.solvers.control import Control
from hubopt.solvers.epsilon.clock import Clock
from hubopt.solvers.epsilon.full_formulation import full_table, models_that_fit
from hubopt.solvers.epsilon.mip.program import write_mip
from hubopt.solvers.epsilon.path_model import PathModel
from hubopt.solvers.epsilon.questions import Question

_COMMENT_SIGNS = {".mps": "*", ".lp": "\\"}
_LONGEST_COMMENT = 200  # some readers refuse longer lines


def write_model(problem: Problem, path: Path) -> None:
    """Write the model that minimises cost, in the problem's own units. The limits become rows."""
    sign = _COMMENT_SIGNS.get(path.suffix.lower())
    if sign is None:
        raise InputError(f"Can't tell the format of {path}. End its name in .mps or .lp.")
    models_that_fit(problem)
    table = full_table(problem, Clock(Control()))
    model = PathModel(problem, table, Question(*problem.ceilings), None, relative=False)
    origin, destination, _ = problem.network.pairs
    stops = (origin[table.pair], table.first, table.last, destination[table.pair])
    routes = zip(*((nodes + 1).tolist() for nodes in stops), strict=True)
    names = [f"route_{i}_{k}_{m}_{j}" for i, k, m, j in routes] + [f"hub_{site + 1}" for site in model.sites]
    with replacing(path) as scratch:
        body = scratch.with_name(f".body{scratch.name}")
        try:
            write_mip(model.mip(limit_objective=True), body, names)
            with scratch.open("w", encoding="ascii") as file, body.open(encoding="ascii") as rest:
                file.writelines(f"{sign} {line[:_LONGEST_COMMENT]}\n" for line in _legend(problem))
                shutil.copyfileobj(rest, file)
        finally:
            body.unlink(missing_ok=True)


def _legend(problem: Problem) -> Iterator[str]:
    """Users' text is quoted as in JSON, so that it stays within its comment and within ASCII."""
    network = problem.network
    yield f"hubopt: the least cost with {problem.rules.p} hubs in the network {json.dumps(network.name)}."
    yield from (f"Limit: {name} at most {value!r}." for name, value in problem.limit.items())
    yield "hub_K is 1 if node K is a hub."
    yield "route_I_K_L_J is the share of the flow from node I to node J that goes by the hubs K and L."
    yield "Routes that another makes needless are left out. Set the solver's gap to 0 for an exact answer."
    for number, (label, name) in enumerate(zip(network.ids, network.names, strict=True), start=1):
        yield f"Node {number}: id {json.dumps(label)}, name {json.dumps(name)}"
