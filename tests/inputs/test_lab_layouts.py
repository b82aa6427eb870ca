"""Further layouts of a lab sheet, and which of its columns are taken without asking."""

from dataclasses import replace

import pytest

from mrvcore import InputError
from mrvcore.inputs.soil import columns
from mrvcore.inputs.soil.recipe import LabRecipe
from mrvcore.inputs.soil.stocks import core_stocks
from mrvcore.inputs.tables.reader import Join
from tests.support import source

STOCK = 2 * 1.2 * 10 + 1 * 1.5 * 20  # of every sheet here
USUAL = {"id": "core", "carbon": "oc", "carbon_unit": "percent", "density": "bd", "depth": 30}
ENDS = {"top": "top", "bottom": "bottom"}
HEADER = "core,top,bottom,oc,bd"


def stocks(lines, joined=None, **options):
    sheet = source("\n".join(lines.split()))
    if joined:
        sheet = replace(sheet, joins=(Join(source("\n".join(joined.split())).file, "core"),))
    recipe = LabRecipe(**USUAL | options)
    return core_stocks(recipe.table(sheet), recipe)


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        ("core,bottom,oc,bd A,30,1,1.5 A,10,2,1.2", {"bottom": "bottom"}),
        ("core,bottom,oc,bd A,10,2,1.2 ,30,1,1.5", {"bottom": "bottom"}),
        ("core,t,oc,bd A,10,2,1.2 A,20,1,1.5", {"thickness": "t"}),
        ("core,t_mm,oc,bd A,100,2,1.2 ,200,1,1.5", {"thickness": "t_mm"}),
        ("core,mid,t,oc,bd A,5,10,2,1.2 A,20,20,1,1.5", {"middle": "mid", "thickness": "t"}),
        (f"{HEADER} A,0,10,1.5,1.2 A,10,30,1,1.5 A,0,10,2.5,1.2", ENDS | {"average_replicates": 1}),
        (
            f"{HEADER},stones A,0,10,2,1.2, A,10,30,2,1.5,50",
            ENDS | {"coarse": "stones", "blank_coarse": "zero"},
        ),
    ],
)
def test_another_layout_of_the_same_core(lines, options):
    assert stocks(lines, **options).frame.stock.tolist() == pytest.approx([STOCK])


def test_thicknesses_alone_stack_in_each_core_as_far_as_they_are_known():
    lines = "core,t,oc,bd A,10,2,1.2 B,10,2,1.2 A,20,1,1.5 B,,1,1.5 B,20,1,1.5"
    result = stocks(lines, thickness="t")
    assert result.frame.stock.tolist() == pytest.approx([STOCK])
    assert any("follow each other from 0 cm" in warning for warning in result.warnings)


def test_thicknesses_alone_are_never_guessed_at():
    lines = "core,thickness,oc,bd A,10,2,1.2 A,20,1,1.5 ,10,2,1.2 B,20,1,1.5"
    assert "thickness" not in columns.unnamed_columns(source(lines.replace(" ", "\n")).table(), [])
    with pytest.raises(InputError, match=r"Row 4 .* names no core"):
        stocks(lines, thickness="thickness")
    with pytest.raises(InputError, match="a replicate cannot be told"):
        stocks(lines, thickness="thickness", average_replicates=True)


def test_columns_are_known_by_their_abbreviations_and_their_values():
    layers = "A,0,10,2,24,1.2,5 A,10,30,1,30,1.5,9 B,0,10,3,33,1.1,4 B,10,30,1,28,1.4,8"
    table = source("\n".join(["core,z1,z2,oc,c_t_ha,dry_BD,CF_vol_pct", *layers.split()])).table()
    expected = {
        "top": "z1",
        "bottom": "z2",
        "carbon": "oc",
        "density": "dry_BD",
        "coarse": "CF_vol_pct",
    }
    assert {role: columns.sole_candidate(table, role) for role in expected} == expected


def test_an_id_that_merges_two_cores_is_not_taken():
    rows = [f"{min(k, 5)},C{k},{top},{top + 10}" for k in range(7) for top in (0, 10)]
    table = source("\n".join(["gps_id,pedon_id,top,bottom", *rows])).table()
    assert columns.sole_candidate(table, "id") == "pedon_id"


def test_cores_that_each_plot_numbers():
    layers = [
        f"{plot},{core},{layer}"
        for plot in ("T1", "T2")
        for core in (1, 2)
        for layer in ("0,10,2,1.2", "10,30,1,1.5")
    ]
    lines = " ".join([f"plot,{HEADER}", *layers])
    with pytest.raises(InputError, match="--id plot --id core"):
        stocks(lines, **ENDS)
    with pytest.raises(InputError, match="differ in 'plot'"):
        stocks(lines, average_replicates=True, **ENDS)
    assert stocks(lines, id="plot + core", **ENDS).frame.stock.tolist() == pytest.approx(
        [STOCK] * 4
    )
    assert columns.rivals(source("\n".join(lines.split())).table(), "id") == ["plot + core"]


def test_densities_are_joined_by_core_and_depth():
    carbon = "core,top,bottom,oc A,0,10,2 A,10,30,1"
    rings = "core,top,bottom,bd A,0,5,1.1 A,5,15,1.3 A,15,30,1.6"
    by_hand = 2 * (5 * 1.1 + 5 * 1.3) + 1 * (5 * 1.3 + 15 * 1.6)
    assert stocks(carbon, rings, **ENDS).frame.stock.tolist() == pytest.approx([by_hand])

    short_rings = stocks(carbon, "core,top,bottom,bd A,0,5,1.2 A,15,20,1.5", **ENDS)
    assert short_rings.frame.stock.tolist() == pytest.approx([STOCK])
    assert "only a part" in short_rings.warnings[0]

    labelled = stocks(
        "core,cm,oc A,0-10,2 A,10-30,1", "core,cm,bd A,10-30,1.5 A,0-10,1.2", depths="cm"
    )
    assert labelled.frame.stock.tolist() == pytest.approx([STOCK])


def test_blank_stones_are_asked_about_and_unused_stones_are_named():
    lines = f"{HEADER},stones A,0,10,2,1.2, A,10,30,1,1.5,20 B,0,30,2,1.2,5"
    with pytest.raises(InputError, match="Does a blank mean no stones"):
        stocks(lines, coarse="stones", **ENDS)
    assert stocks(lines, coarse="stones", blank_coarse="missing", **ENDS).frame.core.tolist() == [
        "B"
    ]
    assert stocks(lines, **ENDS).warnings[0].remedy == "coarse"


def test_peat_with_a_mineral_density_is_named():
    lines = f"{HEADER} A,0,30,2,1.2 B,0,30,2,1.3 C,0,30,2,1.3 D,0,30,41,1.3 E,0,30,41,0.2"
    (warning,) = stocks(lines, **ENDS).warnings
    assert "core 'D' has" in warning


@pytest.mark.parametrize(
    ("role", "headings", "taken"),
    [
        ("carbon", ["Inorganic carbon (%)", "Organic carbon (%)"], "Organic carbon (%)"),
        ("carbon", ["SOC stock", "humus", "toc"], "toc"),
        ("carbon", ["Total carbon (%)", "Organic carbon (%)"], None),
        ("density", ["Particle density", "Bulk density"], "Bulk density"),
        ("density", ["bd_field", "bd_lab"], None),
        ("coarse", ["Stone density", "Rock fragments"], "Rock fragments"),
        ("coarse", ["gravel", "stones"], None),
    ],
)
def test_a_column_is_taken_only_if_it_has_no_rival(role, headings, taken):
    rows = [[f"P{k}", *(k + j + 1.5 for j in range(len(headings)))] for k in range(3)]
    table = source([["core", *headings], *rows]).table()
    assert columns.sole_candidate(table, role) == taken
    if taken is None:
        with pytest.raises(InputError, match="Which column") as question:
            columns.require_no_rivals(table, role)
        assert question.value.remedy == role


@pytest.mark.parametrize(
    ("roles", "first_layer", "second_layer", "column", "unit"),
    [
        (("top", "thickness"), "0,0.1", "10,0.2", "b", "m"),
        (("top", "thickness"), "0,10", "0.1,20", "a", "m"),
        (("top", "thickness"), "0,100", "10,200", "b", "mm"),
        (("top", "bottom"), "0,0.1", "10,0.3", "b", "m"),
        (("middle", "thickness"), "5,0.1", "20,0.2", "b", "m"),
    ],
)
def test_one_column_of_depths_in_another_unit(roles, first_layer, second_layer, column, unit):
    options = dict(zip(roles, "ab", strict=True))
    header = "core,a,b,oc,bd"
    layers = f"A,{first_layer},2,1.2 A,{second_layer},1,1.5"
    for faulty_cores in ("refuse", "drop"):
        with pytest.raises(InputError, match=rf"would touch .* '{column} \({unit}\)'") as refusal:
            stocks(f"{header} {layers}", faulty_cores=faulty_cores, **options)
        assert "drop" not in str(refusal.value)
    with_unit = header.replace(f",{column},", f",{column}({unit}),")
    assert stocks(f"{with_unit} {layers}", **options).frame.stock.tolist() == pytest.approx([STOCK])


def test_one_stated_unit_holds_for_both_columns_where_that_fits():
    lines = "core,a,b(m),oc,bd A,0,0.1,2,1.2 A,0.1,0.2,1,1.5"
    assert stocks(lines, top="a", thickness="b").frame.stock.tolist() == pytest.approx([STOCK])


def test_a_true_gap_is_not_blamed_on_a_unit():
    with pytest.raises(InputError, match="drop such cores"):
        stocks(f"{HEADER} A,0,10,2,1.2 A,15,30,1,1.5", **ENDS)


def test_densities_that_can_only_be_in_kilograms_a_cubic_metre():
    result = stocks(f"{HEADER} A,0,10,2,1200 A,10,30,1,1500", **ENDS)
    assert result.frame.stock.tolist() == pytest.approx([STOCK])
    assert any("read as kg/m³" in warning for warning in result.warnings)


@pytest.mark.parametrize("densities", [(120, 150), (1.2, 1500)])
def test_other_large_densities_are_refused(densities):
    with pytest.raises(InputError, match="impossible bulk density"):
        stocks(f"{HEADER} A,0,10,2,{densities[0]} A,10,30,1,{densities[1]}", **ENDS)
