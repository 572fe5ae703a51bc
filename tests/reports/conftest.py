import pytest

import hubopt
from support.browser import browser, visit  # noqa: F401
from support.report_networks import awkward_network


@pytest.fixture(scope="session")
def turkey():
    network = hubopt.read_network("turkey")
    return hubopt.solve(hubopt.Problem(network, 3, current="IST,KON,VAN"), points=60)


@pytest.fixture(scope="session")
def awkward():
    return hubopt.solve(hubopt.Problem(awkward_network(), 3, money_unit="<i>", flow_unit="$y_$"), points=10)


@pytest.fixture
def show(visit, tmp_path):  # noqa: F811
    """Writes a frontier's report and opens it."""

    def show(frontier, *, within=None, **options):
        hubopt.write_report(frontier, tmp_path / "report.html", within=within)
        return visit(tmp_path / "report.html", **options)

    return show
