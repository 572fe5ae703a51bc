"""How much input is accepted. Each limit is checked before the memory is taken."""

from hubopt.model.errors import InputError

MOST_NODES = 5_000


def check_node_count(nodes: int, *, where: str) -> None:
    if nodes > MOST_NODES:
        raise InputError(
            f"{where}: {nodes:,} nodes are more than the limit of {MOST_NODES:,}. "
            "Merge small places into regions, or leave out those with little flow."
        )
