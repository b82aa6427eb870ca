import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mrvcore.standards.ledger import CO2E_PER_C, book
from mrvcore.standards.rules import RULES

PERIOD = st.tuples(st.floats(-50, 50), st.floats(0, 30), st.floats(1, 1000))  # change, SE, df


@pytest.mark.parametrize("rule", RULES)
@settings(derandomize=True, deadline=None)
@given(periods=st.lists(PERIOD, min_size=1, max_size=12), buffer=st.floats(0, 0.9))
def test_no_more_is_issued_than_the_highest_running_total(rule, periods, buffer):
    changes, errors, df = np.array(periods).round(6).T
    ledger = book(RULES[rule], changes, errors, df, area=100, buffer=buffer)
    measured = np.cumsum(changes) * 100 * CO2E_PER_C
    for period in range(len(periods)):
        issued = ledger.issued[: period + 1].sum()
        highest_booked = max(0, *np.cumsum(ledger.booked[: period + 1]))
        assert issued == pytest.approx((1 - buffer) * highest_booked, abs=1e-6)
        assert issued <= (1 - buffer) * max(0, *measured[: period + 1]) + 1e-6
    assert (ledger.issued >= 0).all()
    assert -1e-6 <= ledger.sold.sum() <= (1 - buffer) * max(measured[-1], 0) + 1e-6


@pytest.mark.parametrize("rule", RULES)
def test_only_verra_enlarges_a_loss(rule):
    ledger = book(RULES[rule], -2, 1.5, 30, area=3, buffer=0.1)
    margin = stats.t.ppf(2 / 3, 30) * 1.5 if rule == "vm0042" else 0
    assert ledger.losses == pytest.approx([(2 + margin) * 11])
    assert ledger.credits == ledger.issued == [0]


def test_a_loss_is_made_good_before_more_is_issued():
    ledger = book(RULES["accu"], [3, -2, 1, 4], 0, 30, area=3, buffer=0.5)
    assert ledger.credits == pytest.approx([16.5, 0, 5.5, 22])
    assert ledger.issued == pytest.approx([16.5, 0, 0, 16.5])
