"""`hubopt report`: the page of a stored result, written again."""

from hubopt.cli.result_options import Result, Tiles, Within

EXAMPLE = "hubopt report results/turkey --within 200"


def report(result: Result, within: Within = None, tiles: Tiles = False) -> None:
    """Write a result's report.html again."""
    from hubopt.cli.console import say
    from hubopt.reports.result_page import write_report
    from hubopt.storage.results import read_result

    path = (result if result.is_dir() else result.parent) / "report.html"
    write_report(read_result(result), path, tiles=tiles, within=within)
    say(f"Report: {path}")
