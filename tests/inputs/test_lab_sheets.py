from dataclasses import dataclass

import numpy as np
import pytest

from mrvcore import InputError
from mrvcore.inputs import example
from mrvcore.inputs.soil.recipe import LabRecipe
from mrvcore.inputs.soil.stocks import core_stocks, with_reference_mass
from mrvcore.inputs.tables.reader import Source
from tests.support import source

HEADER = ["core", "top", "bottom", "oc", "bd", "stones", "zone"]
SOUND = [["A", 0, 10, 2.0, 1.2, 0, "east"], ["A", 10, 40, 1.0, 1.5, 20, "east"]]
COLUMNS = {"id": "core", "carbon": "oc", "density": "bd", "coarse": "stones", "depth": 30}


@dataclass
class Sheet:
    rows: list
    options: dict
    header: tuple = tuple(HEADER)

    @property
    def recipe(self):
        usual = {"top": "top", "bottom": "bottom", "carbon_unit": "percent"} | COLUMNS
        return LabRecipe(**usual | self.options)

    @property
    def table(self):
        return self.recipe.table(source([self.header, *self.rows]))

    def but(self, **options):
        return Sheet(self.rows, self.options | options, self.header)


def sheet(rows, header=HEADER, **options):
    return Sheet(rows, options, header)


def cores(lab_sheet):
    return core_stocks(lab_sheet.table, lab_sheet.recipe)


def stocks(lab_sheet):
    return cores(lab_sheet).frame.set_index("core").stock.to_dict()


def test_the_straddling_layer_is_cut():
    by_hand = 2.0 * 1.2 * 10 + 1.0 * 1.5 * 20 * 0.8
    assert stocks(sheet(SOUND[::-1])) == {"A": pytest.approx(by_hand)}
    assert stocks(sheet(SOUND, carbon_unit="g/kg")) == {"A": pytest.approx(by_hand / 10)}
    assert list(cores(sheet(SOUND)).frame) == ["core", "stock", "zone", "soil_mass"]


def test_depths_as_labels_and_a_core_named_once():
    rows = [["A", "0-10", "", 2.0, 1.2, 0], ["", "10 – 40 cm", "", 1.0, 1.5, 20]]
    assert stocks(sheet(rows, top=None, bottom=None, depths="top")) == stocks(sheet(SOUND))


@pytest.mark.parametrize(
    ("layer", "cause"),
    [
        ([15, 40, 1, 1.5, 0], "a gap"),
        ([5, 40, 1, 1.5, 0], "layers that overlap"),
        ([10, 10, 1, 1.5, 0], "a layer whose bottom"),
        ([10, 40, 150, 1.5, 0], "an impossible carbon"),
        ([10, 40, 1, 1500, 0], "an impossible bulk density.*g/cm³"),
        ([10, 40, 1, 1.5, 120], "impossible coarse"),
    ],
)
def test_faults_are_named_by_core(layer, cause):
    faulty = sheet([*SOUND, ["B", 0, 10, 2, 1.2, 0], ["B", *layer]])
    with pytest.raises(InputError, match=f"core 'B' has {cause}"):
        cores(faulty)
    assert list(stocks(faulty.but(faulty_cores="drop"))) == ["A"]


def test_several_campaigns_in_one_sheet_are_recognised():
    with pytest.raises(InputError, match="several campaigns"):
        cores(sheet(SOUND * 3))


def test_a_short_core_is_named_and_kept_only_on_request():
    short = sheet([*SOUND, ["B", 0, 10, 2, 1.2, 0]])
    assert list(stocks(short)) == ["A"]
    assert "ending above 30 cm: core 'B'" in cores(short).warnings[0]
    assert stocks(short.but(short_cores="keep"))["B"] == pytest.approx(24)


def test_a_doubtful_unit_gets_a_warning():
    assert "g/kg?" in cores(sheet([["A", 0, 30, 21, 1.2, 0]])).warnings[0]


def profile(density):
    """One soil, whose carbon falls off with the mass above it, cored at this density."""

    def carbon_above(depth):
        return 120 * (1 - np.exp(-100 * density * depth / 4000))

    layers = [(top, top + 10) for top in range(0, 50, 10)]
    return sheet(
        [
            ["A", a, b, (carbon_above(b) - carbon_above(a)) / (10 * density), density, 0]
            for a, b in layers
        ]
    )


def test_compaction_alone_is_a_gain_at_fixed_depth_and_none_at_equivalent_mass():
    loose, compacted = profile(1.2), profile(1.4)
    assert stocks(compacted)["A"] - stocks(loose)["A"] > 6
    mass = with_reference_mass(
        [loose.table, compacted.table], loose.but(reference_mass="lightest").recipe
    ).reference_mass
    assert mass == pytest.approx(3600)
    for core in (loose, compacted):
        computed = stocks(core.but(reference_mass=mass))["A"]
        assert computed == pytest.approx(120 * (1 - np.exp(-0.9)), abs=0.1)


def test_a_weightless_layer_adds_nothing_at_equivalent_mass():
    rows = [["A", 0, 10, 2, 1.2, 0], ["A", 10, 40, 1, 1e-20, 0]]
    assert stocks(sheet(rows, reference_mass=1200)) == {"A": pytest.approx(24)}


def test_the_examples_lab_sheet_gives_its_samples():
    columns = {"id": "point", "top": "top", "bottom": "bottom", "density": "density"}
    columns |= {"carbon": "carbon", "carbon_unit": "percent", "coarse": "stones", "depth": 30}
    computed = core_stocks(Source(example.lab_sheet()).table(), LabRecipe(**columns)).frame.stock
    assert computed.tolist() == pytest.approx(
        Source(example.samples()).table().numbers("soc").tolist(), abs=0.03
    )


def with_header(*names):
    return [*names, *HEADER[len(names) :]]


FORMS = {
    "units in the headings": sheet(
        [["A", 0, 0.1, 20, 1200, 0], ["A", 0.1, 0.4, 10, 1500, 0.2]],
        ["core", "top (m)", "bottom (m)", "oc, g/kg", "bd [kg m-3]", "stones (fraction)"],
        carbon_unit=None,
    ),
    "a thickness": sheet(
        [["A", 0, 10, 2, 1.2, 0], ["A", 10, 30, 1, 1.5, 20]], bottom=None, thickness="bottom"
    ),
    "negative downward": sheet(
        [["A", 2, 0, 40, 0.1, 0], ["A", 0, -10, 2, 1.2, 0], ["A", -10, -40, 1, 1.5, 20]]
    ),
    "litter counted down to the surface": sheet(
        [["A", 5, 2, 45, "", 0], ["A", 2, 0, 40, "", 0], *SOUND]
    ),
    "an open bottom": sheet([SOUND[0], ["A", 10, "10+", 1, 1.5, 20]]),
    "labels in mm": sheet(
        [
            ["A", "+30-0 mm", "", 40, 0.1, 0],
            ["A", "0-100 mm", "", 2, 1.2, 0],
            ["A", ">100 mm", "", 1, 1.5, 20],
        ],
        top=None,
        bottom=None,
        depths="top",
    ),
    "organic matter with its factor": sheet(
        [["A", 0, 10, 4, 1.2, 0], ["A", 10, 40, 2, 1.5, 20]],
        with_header("core", "top", "bottom", "Humus"),
        carbon="humus",
        organic_matter_factor=2,
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_another_way_to_write_the_same_core(form):
    assert stocks(FORMS[form]) == pytest.approx(stocks(sheet(SOUND)))


def test_stones_by_mass_are_refused():
    with pytest.raises(InputError, match="by mass"):
        stocks(sheet(SOUND, [*HEADER[:5], "stones (% w/w)", "zone"]))


def test_a_zone_spelled_in_two_cases_is_kept():
    assert cores(sheet([SOUND[0], [*SOUND[1][:6], "EAST"]])).frame.zone.tolist() == ["east"]


def test_the_heaviest_core_as_the_reference_and_one_layer_as_too_few():
    both = sheet([*SOUND, ["B", 0, 60, 1, 1.0, 0]], reference_mass="heaviest")
    assert cores(both).frame.soil_mass.tolist() == [3600, 3600]
    assert "One layer cannot support" in cores(both).warnings[0]
    with pytest.raises(InputError, match="lighter reference mass"):
        cores(both.but(reference_mass=5000))


def test_a_mean_for_each_depth_is_no_core():
    rows = [[name, *layer[1:]] for name in ("A", "B", "C", "Mean") for layer in SOUND]
    assert list(stocks(sheet(rows))) == ["A", "B", "C"]
