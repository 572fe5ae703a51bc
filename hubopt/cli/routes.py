"""`hubopt routes`: one design's routes, for a script to read."""

import io
import sys

from hubopt.cli.result_options import DesignId, Result, refuse_comparison

EXAMPLE = "hubopt routes results/turkey --design 12 > routes.csv"


def routes(result: Result, design: DesignId = None) -> None:
    """Print one design's routes as CSV."""
    from hubopt.cli.console import say
    from hubopt.storage.results import read_result

    refuse_comparison(result, needed_by="routes")
    frontier = read_result(result)
    table = (frontier.knee() if design is None else frontier.design(design)).routes()
    if sys.stdout.isatty():
        say(table.to_csv(index=False, lineterminator="\n").rstrip("\n"))
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # whatever the code page, so that no id is lost
    table.to_csv(sys.stdout, index=False, lineterminator="\n")
