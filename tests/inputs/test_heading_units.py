"""Units in headings, however they are spelled. What is not understood is named."""

import pytest

from mrvcore.inputs.tables.headings import heading, names_carbon
from mrvcore.inputs.tables.quantities import unread_units
from tests.support import source

SPELLINGS = {
    ("stock", 1): "Mg.ha.1 SOC_tha SOC_0_30_tha SOC_MgCha stock_tCha tC_ha SOCMgha carbon-t/ha",
    ("stock", 10): "C_kg.m.2 soc_kgCm2 soc_kgcm2 SOCkgm2 kgC_m2_30cm 碳密度kg/m2",
    ("stock", 0.01): "gC_m2 Cstock(gm-2) SOCgm2 Cgm2 stock_gCm2",
    ("stock", 100): "g_C_cm2 C_gcm2",
    ("content", 1): "per_C C.per Cpct ORG_CARB_PCT soc-pct TOCwt% carbon_percent_mean C_procent",
    ("content", 0.1): "OC_gkg SOCgkg socgkg SOC/g·kg-1 C_permil 有机碳g/kg 有机碳（克/千克） C_‰",
    ("density", 0.001): "mgC/cm3 bd_kgm3",
    ("density", 1): "BDgcm3 bd_gCm3 gC_cm3soil",
}


@pytest.mark.parametrize(("expected", "columns"), SPELLINGS.items())
def test_a_unit_is_read_in_any_spelling(expected, columns):
    kind, factor = expected
    for column in columns.split():
        units = [(unit.kind, unit.factor) for unit in heading(column).units]
        assert units == [(kind, pytest.approx(factor))], column


@pytest.mark.parametrize("column", ["Tcpercent", "orgcpct", "Humusprozent", "percentcarbon"])
def test_a_percent_that_is_glued_to_any_name_is_read(column):
    assert [unit.shown for unit in heading(column).units] == ["%"]


@pytest.mark.parametrize("column", ["socpercentile", "superchlorate", "perchlorate"])
def test_a_word_that_only_begins_like_percent_is_no_unit(column):
    assert heading(column).units == ()


def warnings_about(column, assumed="t C/ha"):
    return unread_units(source([["id", column], ["a", 1], ["b", 2]]).table(), column, assumed)


@pytest.mark.parametrize(
    ("column", "named"),
    [
        ("SOC_Tg", "'Tg'"),
        ("C_mmol_g", "'mmol' and 'g'"),
        ("SOC_Mg_ha_yr", "'Mg' and 'ha'"),
        ("SOC_kg_m2_cm", "'cm'"),
        ("log_soc", "'log'"),
        ("X.SOC", "'X.'"),
        ("SOC....", "'....'"),
    ],
)
def test_a_part_of_a_unit_that_is_not_understood_is_named(column, named):
    (warning,) = warnings_about(column)
    assert f"says {named}," in warning


def test_a_length_within_the_name_of_a_depth_is_named():
    assert "'inches'" in warnings_about("depth_inches_top", "cm")[0]
    assert warnings_about("depth_cm_top", "cm") == []


@pytest.mark.parametrize("column", ["soc", "stock_t0", "soc_0_30_cm", "SOC_1m", "soc_t_ha_30cm"])
def test_depths_and_times_are_no_units(column):
    assert warnings_about(column) == []


def test_names_of_carbon():
    assert all(map(names_carbon, ["ORG_CARB_PCT", "OCC", "Cpct", "SOCgkg", "Ctot", "Сорг"]))
    assert not any(map(names_carbon, ["Ca", "clay", "CEC", "occupied"]))
