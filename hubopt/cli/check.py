"""`hubopt check`: how the input was read, and what is wrong with it."""

from hubopt.cli.network_options import NetworkOptions

EXAMPLE = "hubopt check --nodes depots.csv --flows shipments.xlsx:2024"


def check(source: NetworkOptions) -> None:
    """Say how the input is read and what is wrong with it."""
    from hubopt.cli.console import say
    from hubopt.common.words import count
    from hubopt.instances.build.summary import network_warnings, summary
    from hubopt.instances.reading import survey
    from hubopt.instances.tables.messages import Messages

    messages = Messages()
    try:
        network = survey(source.settings(), messages)
        messages.notes = [*network.notes, *network_warnings(network)]
    finally:  # how the tables were read is what explains most problems
        for line in messages.by_table():
            say(line)
    say("\n" * bool(messages.details or network.notes) + network.name, "bold")
    for topic, text in summary(network):
        say(f"  {topic + ':':<13}{text}")
    say()
    warnings = messages.warnings
    for warning in warnings:
        say(warning, "yellow")
    say(f"No errors, but {count(len(warnings), 'warning')}." if warnings else "No errors and no warnings.")
