"""Reading a network from wherever it is."""

from typing import Any

from hubopt.instances.examples import EXAMPLES, example_network
from hubopt.instances.generator import GENERATED_NAME, generate_network
from hubopt.instances.published import PUBLISHED, published_network
from hubopt.model.errors import InputError
from hubopt.model.network import Network


def read_network(network: Any = None) -> Network:
    if network in EXAMPLES:
        return example_network(network)
    if network in PUBLISHED:
        return published_network(network)
    if match := GENERATED_NAME.fullmatch(str(network)):
        return generate_network(int(match[1]), seed=int(match[2] or 0))
    raise InputError(f'"{network}" is not a network.')
