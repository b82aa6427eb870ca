import pytest

from mrvcore.analysis.request import roles
from mrvcore.inputs.files import InputFile


@pytest.mark.parametrize(
    "name", ["controls_2021.csv", "SocControlSites.xlsx", "Kontrollfläche", "témoin", "reference 2"]
)
def test_control_sites_are_known_by_name(name):
    assert roles.names_controls(name)


@pytest.mark.parametrize(
    "name",
    ["georeferenced.csv", "GeoReference.csv", "soc_quality_controlled.csv", "Quality control"],
)
def test_a_word_that_only_resembles_them_is_no_control_site(name):
    assert not roles.names_controls(name)


@pytest.mark.parametrize(
    ("classes", "quantity"),
    [
        ("LandCover2020.tif", "tree_cover.tif"),
        ("land use.tif", "bare_soil_cover.tif"),
        ("soilzones.tif", "ozone.tif"),
        ("strata.tif", "substrate_depth.tif"),
    ],
)
def test_a_map_of_classes_is_told_from_a_quantity(classes, quantity):
    assert roles.looks_like_classes(InputFile(classes, b""))
    assert not roles.looks_like_classes(InputFile(quantity, b""))


@pytest.mark.parametrize(
    "order",
    [
        ["forest_baseline.csv", "forest.csv"],
        ["results.csv", "resampled.csv"],
        ["pre_compost.csv", "compost.csv", "compost_post.csv"],
        ["template.csv", "database_followup.csv"],
        ["soc_t0.csv", "soc.csv"],
    ],
)
def test_undated_campaigns_are_ordered_by_whole_words(order):
    keys = [*map(roles.likely_order, order)]
    assert keys == sorted(keys)
