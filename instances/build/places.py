"""Coordinates for nodes that are given by city and country."""

import numpy as np

from hubopt.common.arrays import Floats, Ints
from hubopt.common.checks import did_you_mean
from hubopt.common.errors import InputError
from hubopt.common.words import first_few, quoted
from hubopt.instances.build.gazetteer import Gazetteer, Place, load_gazetteer
from hubopt.instances.build.nodes import Address, Nodes
from hubopt.instances.tables.messages import Messages

_CLEAR_LEAD = 10  # of namesakes, the largest is taken only if it has this many times the people of the next


def look_up(nodes: Nodes, wanted: Ints, messages: Messages) -> Floats:
    """Longitude and latitude of the wanted nodes; NaN, with a problem, where no one place fits."""
    gazetteer = load_gazetteer(f"{nodes.source} lacks coordinates, and finding them by city and country")
    points, found, faults = np.full((len(wanted), 2), np.nan), [], list[str]()
    for row, node in enumerate(wanted.tolist()):
        try:
            place, namesakes = _find(nodes.addresses[node], gazetteer, suggest=len(faults) < 10)
        except InputError as error:
            faults.append(f"{nodes.at(node)}: {error}")
            continue
        points[row] = place.longitude, place.latitude
        among = f", by far the largest of {namesakes}" if namesakes > 1 else ""
        found.append(f"{quoted(nodes.addresses[node].city)} is {_shown(place)}{among}")
    messages.refuse_each(range(len(faults)), faults.__getitem__)
    if found:
        messages.note("\n  ".join([f"{nodes.source}: coordinates from GeoNames:", *found]))
    return points


def _shown(place: Place) -> str:
    region = f"{place.region}, " if place.region.isalpha() else ""
    position = f"{place.latitude:.2f}, {place.longitude:.2f}"
    return f"{place.name}, {region}{place.country} ({position}; {place.population:,} people)"


def _find(address: Address, gazetteer: Gazetteer, *, suggest: bool) -> tuple[Place, int]:
    if not address.country or not address.city:
        raise InputError("there are no coordinates, and no city and country to find them by.")
    code = gazetteer.country_code(address.country)
    named, aliased = gazetteer.named(address.city, code), gazetteer.also_known_as(address.city, code)
    if address.state and code == "US":
        state = gazetteer.state_code(address.state)
        named, aliased = ([place for place in places if place.region == state] for places in (named, aliased))
    # Other names are noisy, so they count only for a place that is larger than any that bears the name.
    least = max((place.population for place in named), default=-1)
    places = sorted([*named, *(p for p in aliased if p.population > least)], key=lambda p: -p.population)
    if not places:
        names = (place.name for place in gazetteer.in_country(code))
        hint = did_you_mean(address.city[:100], names) if suggest else ""
        within = ", ".join(filter(None, (address.state if code == "US" else "", code)))
        raise InputError(
            f"GeoNames has no city {quoted(address.city)} of 15,000 people or more in {within}.{hint} "
            "Give its latitude and longitude."
        )
    if len(places) > 1 and places[0].population < _CLEAR_LEAD * places[1].population:
        remedy = "Add a state column, or give" if code == "US" and not address.state else "Give"
        raise InputError(
            f"{quoted(address.city)} could be {first_few(list(map(_shown, places)), 4)}. "
            f"{remedy} its latitude and longitude."
        )
    return places[0], len(places)
