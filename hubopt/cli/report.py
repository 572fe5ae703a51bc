"""`hubopt report`: the page of a stored result, written again."""

from hubopt.cli.result_options import AnyResult, Tiles, Within, comparison_at
from hubopt.common.files import REPORT_FILE

EXAMPLE = "hubopt report results/turkey --within 200"


def report(result: AnyResult, within: Within = None, tiles: Tiles = False) -> None:
    """Write the report.html of a result or a comparison again."""
    from hubopt.cli.console import say
    from hubopt.reports.result.page import write_report
    from hubopt.storage.results import read_result

    path = (result if result.is_dir() else result.parent) / REPORT_FILE
    if comparison := comparison_at(result, within=within, tiles=tiles):
        from hubopt.reports.comparison.page import write_comparison_report

        write_comparison_report(comparison, path, path.parent)
    else:
        write_report(read_result(result), path, tiles=tiles, within=within)
    say(f"Report: {path}")
