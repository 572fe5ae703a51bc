import pytest

from hubopt.common.words import figure, percent_at_most


@pytest.mark.parametrize(
    ("value", "text"),
    [(0, "0"), (1200000, "1,200,000"), (151080.66, "151,081"), (0.5, "0.5"), (1e-7, "0.0000001")],
)
def test_figures_have_separators_and_no_exponent(value, text):
    assert figure(value) == text


def test_a_guarantee_is_rounded_up():
    assert [percent_at_most(share) for share in (0.01201, 0.5, 1e-9)] == ["1.3%", "50%", "0.001%"]
