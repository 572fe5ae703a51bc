import pytest

import hubopt
from support.browser import browser, visit  # noqa: F401
from support.report_networks import LONG_NAMES, awkward_network, on_earth


@pytest.fixture(scope="session")
def turkey():
    network = hubopt.read_network("turkey")
    return hubopt.solve(hubopt.Problem(network, 3, current="IST,KON,VAN"), points=60)


@pytest.fixture(scope="session")
def awkward():
    return hubopt.solve(hubopt.Problem(awkward_network(), 3, money_unit="<i>", flow_unit="$y_$"), points=10)


@pytest.fixture(scope="session")
def long_names():
    """Its cheaper designs overload a hub, and so do today's hubs."""
    network = on_earth(LONG_NAMES)
    problem = hubopt.Problem(network, 3, objective="congestion", capacities=155, current=network.ids[:2])
    return hubopt.solve(problem.replace(money_unit="EUR"), "branch", points=20)


@pytest.fixture
def show(visit, tmp_path):  # noqa: F811
    """Writes a frontier's report and opens it."""

    def show(frontier, *, within=None, **options):
        hubopt.write_report(frontier, tmp_path / "report.html", within=within)
        return visit(tmp_path / "report.html", **options)

    return show
