import numpy as np
import pytest

from hubopt.solvers.routers.curve import Curve
from hubopt.solvers.search.envelope import Envelope


def envelope_of(*lines, **limits):
    envelope = Envelope(**limits)
    for number, line in enumerate(lines):
        envelope.add(Curve((number,), *np.array(line, float).T))
    return envelope


def spans(envelope):
    return [(stretch.curve.hubs[0], stretch.low, stretch.high) for stretch in envelope.stretches()]


def test_a_hub_set_owns_two_stretches_when_another_cuts_through_it():
    found = spans(envelope_of([(10, 20), (20, 10)], [(12, 20), (14, 14), (30, 13)]))
    assert [owner for owner, *_ in found] == [0, 1, 0]


def test_ends_that_would_be_dominated_move_inward():
    (_, after_flat, _), (_, _, _), (_, _, before_jump) = spans(envelope_of([(10, 20), (20, 10)], [(12, 15)]))
    assert 15 < after_flat == pytest.approx(15, rel=2e-9)
    assert 12 > before_jump == pytest.approx(12, rel=2e-9)


def test_the_first_of_two_equal_families_keeps_its_place():
    line = [(10, 20), (20, 10)]
    assert envelope_of(line, np.multiply(line, 1 - 1e-14)).hub_sets() == [(0,)]


def test_limits_cut_a_stretch_exactly():
    assert spans(envelope_of([(10, 20), (20, 10)], cost_limit=18, level_limit=17)) == [(0, 12, 17)]


def test_a_family_that_only_touches_a_limit_counts():
    assert spans(envelope_of([(10, 20), (20, 10)], level_limit=10)) == [(0, 10, 10)]
    assert spans(envelope_of([(10, 20), (20, 10)], cost_limit=10)) == [(0, 20, 20)]


def test_the_outline_is_nowhere_under_the_envelope():
    levels = np.linspace(1, 9, 200)
    envelope = envelope_of(np.column_stack([levels, 9 / levels]), [(2, 4), (3, 2.5)])
    low, high, cost_low, cost_high = envelope.outline()
    assert ((cost_low + cost_high) / 2 >= envelope.cost_at((low + high) / 2) * (1 - 1e-12)).all()
