"""`hubopt evaluate`."""

from typing import Annotated

import typer

from hubopt.cli.network_options import NetworkOptions
from hubopt.cli.solve_options import MethodOptions, OutputOptions, ProblemOptions
from hubopt.common.errors import InfeasibleError, InputError

EXAMPLE = "hubopt evaluate turkey --hubs Istanbul,Ankara,Izmir"


def evaluate(
    source: NetworkOptions,
    hubs: Annotated[
        list[str], typer.Option(metavar="A,B,C", help="The hub set, by id or name.", show_default=False)
    ],
    question: ProblemOptions,
    how: MethodOptions,
    output: OutputOptions,
) -> None:
    """Find the frontier of one given hub set."""
    from hubopt.cli.solving import solve_and_show
    from hubopt.instances.settings import build_network, build_problem
    from hubopt.model.rules import site_ids, site_labels
    from hubopt.solvers.options import Options

    options, network = Options(**how.settings()), build_network(source.settings())
    network = network.including(site_labels(network, hubs))
    ids = site_ids(network, hubs, where="--hubs")
    if not ids:
        raise InputError("--hubs names no site. Give some, as in --hubs A,B,C.")
    if question.p not in (None, len(ids)):
        raise InputError(f"--hubs names {len(ids)} sites, but -p is {question.p}. Leave -p out.")
    if missing := set(site_ids(network, question.require, where="require")) - set(ids):
        raise InfeasibleError(
            f"No design exists: {', '.join(sorted(missing))} is required, but is not in --hubs."
        )
    fixed = {"p": len(ids), "require": ids, "candidates": ids}
    solve_and_show(build_problem(question.settings() | fixed, network=network), options, output)
