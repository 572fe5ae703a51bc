"""A number for each site: capacities and fixed costs, from wherever the settings say."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from hubopt.common.arrays import Floats, StaysFrozen, frozen
from hubopt.common.checks import amount, did_you_mean
from hubopt.common.errors import InputError
from hubopt.model.network import Network


@dataclass(frozen=True, eq=False)
class SiteValues(StaysFrozen):
    """A value a node, and the setting that results record for them."""

    source: str | float
    values: Floats


SiteSetting = str | float | Mapping[str, float] | Sequence[float] | Floats | SiteValues | None


def generate_capacities(network: Network, p: int) -> Floats:
    """Equation 4.12 of the thesis: more capacity for more outflow, and far from the centre."""
    outflow = network.flows.sum(axis=1)
    if network.defaults.centre is None:
        centre = int(np.argmin(outflow @ network.distances))
    else:
        centre = network.ids.index(network.defaults.centre)
    distance = network.distances[centre]
    remoteness = 3 * distance * outflow / (5 * (distance.max() or 1.0) * outflow.max())
    return frozen((len(network) / p + remoteness) * outflow)


def resolve_capacities(network: Network, setting: SiteSetting, p: int) -> SiteValues | None:
    if setting is None:
        if network.capacities is not None:
            return SiteValues("own", network.capacities)
        setting = network.defaults.capacities
    if setting is None:
        return None
    if isinstance(setting, str) and setting == "generated":
        return SiteValues(setting, generate_capacities(network, p))
    own = np.full(len(network), np.nan) if network.capacities is None else network.capacities
    return _resolve("capacities", network, setting, own, network.published_capacities)


def resolve_fixed_costs(network: Network, setting: SiteSetting) -> SiteValues:
    own = frozen(np.zeros(len(network))) if network.fixed_costs is None else network.fixed_costs
    if setting is None:
        return SiteValues("own" if own.any() else 0.0, own)
    return _resolve("fixed_costs", network, setting, own, network.published_fixed_costs)


def _resolve(
    role: str, network: Network, setting: object, own: Floats, published: Mapping[str, Floats]
) -> SiteValues:
    if isinstance(setting, SiteValues):
        if len(setting.values) != len(network):
            raise InputError(f"The problem's {role} are those of another network. Give {role} again.")
        return setting
    if isinstance(setting, str):
        if setting in published:
            return SiteValues(setting, frozen(published[setting]))
        if setting in ("loose", "tight"):
            raise InputError(f'{role}: only the AP networks have "{setting}" values, not {network.name}.')
        known = [*published, *(["generated"] if role == "capacities" else [])]
        options = ", ".join([*known, "a number", "a value for each node"])
        raise InputError(f'{role} must be {options}; not "{setting}".{did_you_mean(setting, known)}')
    if isinstance(setting, Real):
        value = amount(role, setting)
        return SiteValues(value, frozen(np.full(len(network), value)))
    if hasattr(setting, "items"):  # a mapping or a pandas Series; unnamed nodes keep their own
        values = own.copy()
        for label, given in setting.items():
            values[network.labels.position(str(label), where=role)] = amount(f'{role} of "{label}"', given)
        return SiteValues("table", frozen(values))
    if not isinstance(setting, Sequence | np.ndarray) or len(setting) != len(network):
        raise InputError(f"{role} must have a value for each of the {len(network)} nodes.")
    return SiteValues("table", frozen([amount(role, given) for given in setting]))
