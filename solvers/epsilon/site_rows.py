"""The site rules as constraints."""

from collections.abc import Iterator

from hubopt.common.arrays import Ints
from hubopt.model.rules import Rules
from hubopt.solvers.epsilon.mip.program import Rows


def site_rows(rules: Rules, sites: Ints, columns: Ints) -> Iterator[Rows]:
    """`columns` are the variables that open the `sites`, among which are all the required ones."""
    fewest, most = rules.counts[0], rules.counts[-1]
    if fewest == most:
        yield Rows.of("hubs", most, (0, columns, 1), exact=True)
    else:
        yield Rows.of("fewest_hubs", -fewest, (0, columns, -1))
        yield Rows.of("most_hubs", most, (0, columns, 1))
    if len(required := columns[rules.required[sites]]):
        yield Rows.of("required", len(required), (0, required, 1), exact=True)
    if rules.max_new < most:
        yield Rows.of("changes", rules.max_new, (0, columns, 1.0 * rules.new[sites]))
