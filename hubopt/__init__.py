"""Hub location with two objectives. The public API is `__all__` and nothing else."""

import importlib
import pkgutil
from typing import TYPE_CHECKING

# In a checkout, three subpackages lie beside this folder and only the installed copy holds them.
__path__ = pkgutil.extend_path(__path__, __name__)

from hubopt.common.version import VERSION as __version__

if TYPE_CHECKING:
    from hubopt.common.errors import HuboptError, InfeasibleError, InputError, SolverError
    from hubopt.instances.reading import read_network
    from hubopt.jobs.compare import compare
    from hubopt.model.design import Design
    from hubopt.model.frontier import Frontier
    from hubopt.model.network import Network
    from hubopt.model.problem import Problem
    from hubopt.reports.maps.folium_map import draw_map
    from hubopt.reports.result.page import write_report
    from hubopt.solvers.fwea.engine.minimize import minimize
    from hubopt.solvers.solve import solve
    from hubopt.storage.results import read_result, write_result

__all__ = [
    "Design",
    "Frontier",
    "HuboptError",
    "InfeasibleError",
    "InputError",
    "Network",
    "Problem",
    "SolverError",
    "__version__",
    "compare",
    "draw_map",
    "minimize",
    "read_network",
    "read_result",
    "solve",
    "write_report",
    "write_result",
]

# Loaded on first use, so that the command line starts without numba, pandas and folium.
_HOMES = {
    "Design": "model.design",
    "Frontier": "model.frontier",
    "HuboptError": "common.errors",
    "InfeasibleError": "common.errors",
    "InputError": "common.errors",
    "Network": "model.network",
    "Problem": "model.problem",
    "SolverError": "common.errors",
    "compare": "jobs.compare",
    "draw_map": "reports.maps.folium_map",
    "minimize": "solvers.fwea.engine.minimize",
    "read_network": "instances.reading",
    "read_result": "storage.results",
    "solve": "solvers.solve",
    "write_report": "reports.result.page",
    "write_result": "storage.results",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'hubopt' has no attribute {name!r}")
        return getattr(importlib.import_module(f"hubopt.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return list(__all__)
