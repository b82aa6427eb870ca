"""No total rests on an assumed unit that the table itself puts in doubt."""

import numpy as np
import pytest

from mrvcore import InputError
from mrvcore.analysis.preparation.campaigns import prepare
from tests.support import requested, source

_rng = np.random.default_rng(2)
PERCENT = _rng.uniform(2, 5, 24).round(2)
DENSITY = _rng.uniform(0.9, 1.5, 24).round(2)
CN = _rng.uniform(9, 16, 24).round(1)
STOCK = (PERCENT * DENSITY * 20).round(1)
LAB = {"c_pct": PERCENT, "bd": DENSITY, "layer": ["0-20"] * 24}


def warnings_about(target, values, unit=None, depth=None, **others):
    columns = {target: values, **others}
    rows = zip(*(np.asarray(cells).tolist() for cells in columns.values()), strict=True)
    table = source([list(columns), *rows])
    return prepare(requested([table], target=target, unit=unit, depth=depth)).warnings


@pytest.mark.parametrize("name", ["soc", "stock", "SOC_2020", "C-Vorrat"])
def test_a_stock_by_name_and_size_needs_no_unit(name):
    assert warnings_about(name, STOCK, bd=DENSITY) == []


@pytest.mark.parametrize("name", ["carbono", "TOTAL.C", "value"])
def test_any_other_name_needs_a_unit_or_a_proof(name):
    (warning,) = warnings_about(name, STOCK)
    assert warning.remedy == "unit"
    assert warnings_about(name, STOCK, unit="t/ha") == []
    assert warnings_about(name, STOCK, **LAB) == []


def test_the_size_is_judged_by_the_depth():
    assert "is typically" in warnings_about("stock", STOCK / 6)[0]
    assert warnings_about("stock", STOCK / 6, depth=5) == []
    assert warnings_about("stock", STOCK * 9, depth=250) == []


@pytest.mark.parametrize(
    ("values", "others", "finding"),
    [
        (STOCK / 10, LAB, "as a stock in kg/m²"),
        (STOCK * 44 / 12, LAB, "as a stock in t CO2e/ha"),
        (STOCK * 100, {"C_t_ha": STOCK}, "as a stock in g/m²"),
        (STOCK, {"variable": ["Soil C (kg m^-2)"] * 24}, "says kg m"),
        (PERCENT * 10, {"bd": DENSITY, "total": STOCK}, "'total' follows from it and 'bd'"),
        (PERCENT * 10, {"N_pct": (PERCENT / CN).round(3), "C:N": CN}, "is a concentration"),
    ],
)
def test_an_identity_that_shows_another_unit_is_refused(values, others, finding):
    with pytest.raises(InputError, match=finding) as refusal:
        warnings_about("soc", values.round(2), **others)
    assert refusal.value.remedy == "unit"


def test_a_stock_times_an_area_is_no_sign_of_a_concentration():
    assert warnings_about("soc", STOCK, plot_size=DENSITY, tonnes=STOCK * DENSITY) == []


@pytest.mark.parametrize(
    "others",
    [{"OM": PERCENT * 17.24}, {"N": CN / 5}, {"bd": DENSITY, "C_stock": STOCK[::-1]}],
)
def test_the_company_of_a_concentration(others):
    (warning,) = warnings_about("soc", PERCENT * 10, **others)
    assert "may be a lab's result" in warning


def test_stocks_of_zero_are_named():
    (warning,) = warnings_about("soc", np.where(np.arange(24) == 3, 0, STOCK))
    assert "is 0 in 1 row of samples.csv (5)" in warning


def test_a_stock_of_total_carbon_beside_carbonates():
    (warning,) = warnings_about("total_C_t_ha", STOCK, CaCO3=CN)
    assert "'CaCO3' shows that the soil holds carbonates" in warning
    assert warnings_about("total_C_t_ha", STOCK, inorg_P=CN) == []
    assert warnings_about("SOC_t_ha", STOCK, CaCO3=CN) == []
