"""How close two numbers must be to count as one. Each tolerance is a share of the larger number."""

# Two sums of the same terms in another order.
ROUNDING = 1e-12
# A search keeps the first of two values this close, and a bound this close leaves nothing to gain.
TIE = 1e-10
# No reader is told of a smaller difference, and a limit or a capacity is met within it.
NEGLIGIBLE = 1e-9
# A MIP solver can't part closer values.
RESOLUTION = 1e-8
# A solver's running sums against the second pricing.
AGREEMENT = 1e-6


def at_most(value: float, limit: float) -> bool:
    """Whether a limit or a capacity is met."""
    return value <= limit * (1 + NEGLIGIBLE)
