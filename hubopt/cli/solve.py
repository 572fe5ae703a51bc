"""`hubopt solve`."""

from hubopt.cli.network_options import NetworkOptions
from hubopt.cli.solve_options import MethodOptions, OutputOptions, ProblemOptions

EXAMPLE = "hubopt solve turkey -p 4 --objective congestion --require Ankara"


def solve(
    source: NetworkOptions, question: ProblemOptions, how: MethodOptions, output: OutputOptions
) -> None:
    """Find the frontier and its hub sets, and write the report."""
    from hubopt.cli.solving import solve_and_show
    from hubopt.instances.settings import build_problem
    from hubopt.solvers.options import Options

    options = Options(**how.settings())
    solve_and_show(build_problem(source.settings() | question.settings()), options, output)
