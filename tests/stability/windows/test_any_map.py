from decimal import Decimal

import pytest
from known import HENON_4_BIFURCATION, HENON_7_BIFURCATION, HENON_7_ONSET

import exactcycles as ec
from exactcycles.cycles.costs import Effort
from exactcycles.maps.resolve import resolve_map
from exactcycles.stability.spans import WHOLE_LINE
from exactcycles.stability.windows.landmarks import window_records
from exactcycles.stability.windows.survey import survey_windows

B = {"b": "0.3"}


def henon(period, **options):
    return ec.windows("henon", period, jobs=1, **{"set": B, **options})


def test_henon_doublings():
    assert [(w.lower, w.upper) for w in henon(1)] == [(Decimal("-0.1225"), Decimal("0.3675"))]
    assert [(w.lower, w.upper) for w in henon(2)] == [(Decimal("0.3675"), Decimal("0.9125"))]
    first = henon(4, digits=24)[0]
    assert (first.bifurcation, first.doublings) == (Decimal(HENON_4_BIFURCATION), 2)
    assert henon(2, var="A")[0].upper == Decimal("3.65")


def test_the_henon_window_of_period_7():
    (window,) = henon(7, digits=24, between=("1.2", "1.25"))
    assert window.onset == Decimal(HENON_7_ONSET)
    assert window.bifurcation == Decimal(HENON_7_BIFURCATION)


@pytest.mark.parametrize(
    ("formula", "period"),
    [("x^2 + c", 6), ("r*x - x^3", 4), ("r*x + x^3", 2), ("r*x - x^3", 1), ("x^2 + t^3 - 3*t", 4)],
)
def test_following_and_kneading_words_give_the_same_windows(formula, period):
    def facts(windows):
        return [
            (w.doublings, w.symmetric, [(m.kind, m.value) for m in w.landmarks]) for w in windows
        ]

    model = resolve_map(formula)
    spans = survey_windows(model, period, WHOLE_LINE, None, 60, Effort(jobs=1)).spans
    expected = facts(ec.windows(formula, period, digits=20))
    assert expected
    assert facts(window_records(model, spans, 20)) == expected


def test_overlapping_windows_each_keep_their_own_ends():
    """Two critical points give two fixed points that attract at the same time."""
    found = ec.windows("c + 3*x/2 - x^3", 1, jobs=1)
    saddle, flip = (1 / 6) ** 1.5 * 2, (5 / 6) ** 0.5 / 3
    assert [(float(w.onset), float(w.bifurcation)) for w in found] == [
        pytest.approx((saddle, -flip)),
        pytest.approx((-saddle, flip)),
    ]


def test_a_multiplier_that_only_touches_zero():
    (window,) = ec.windows("x^3 + c", 1, jobs=1)
    assert [m.kind for m in window.landmarks] == ["onset", "superstable", "onset"]
    assert float(window.upper) == pytest.approx(2 / 27**0.5)


def test_a_cycle_that_is_always_superstable():
    (window,) = ec.windows("x^3 + a*x^2", 1, jobs=1)
    assert (window.lower, window.upper, window.landmarks) == (None, None, ())
    assert "superstable throughout" in window.remarks


def test_a_moving_cycle_that_is_always_superstable():
    """The fixed points have a x^2 = 1/2, where the slope 3/2 - 3 a x^2 is 0."""
    (window,) = ec.windows("3x/2 - a x^3", 1, jobs=1)
    assert "superstable throughout" in window.remarks


def test_a_henon_map_that_does_not_contract_has_no_windows():
    found = henon(3, set={"b": "-1"})
    assert len(found) == 0
    assert "|b| >= 1" in found.notes[0]


def test_a_window_in_b_ends_where_the_map_stops_contracting():
    (window,) = henon(1, set={"a": 1})
    assert [(m.kind, m.closed_form) for m in window.landmarks] == [
        ("degenerate", "-1"),
        ("bifurcation", "1 - 2*sqrt(3)/3"),
    ]


def test_two_fixed_points_that_trade_stability_at_an_irrational_parameter():
    """x = 0 has multiplier t^2 - 1, and another fixed point passes through it at t^2 = 2."""
    found = ec.windows("(t^2 - 1)*x - x^2 - x^3", 1, between=("1.4", "1.5"), jobs=1)
    assert [w.landmarks[0].closed_form for w in found] == ["0", "sqrt(7)/2", "sqrt(2)"]
    assert found[0].upper == found[2].lower < found[1].upper
