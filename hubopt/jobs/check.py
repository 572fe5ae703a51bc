"""Reading a network only to say how it was read."""

from hubopt.common.progress import Cancel, Progress
from hubopt.instances.build.summary import network_notes
from hubopt.instances.reading import survey
from hubopt.instances.tables.messages import Messages
from hubopt.model.network import Network
from hubopt.model.settings import Settings


def check(settings: Settings, messages: Messages, *, progress: Progress, cancel: Cancel) -> Network:
    """Fills `messages`, also where it raises: how the tables were read is what explains most problems."""
    progress.update("Reading the network")
    network = survey(settings, messages)
    cancel.check()
    messages.notes = [*network.notes, *network_notes(network, settings)]
    network.checked_fixed_hubs()
    return network
