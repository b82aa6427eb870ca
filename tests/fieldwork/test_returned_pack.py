"""A pack of fields and control sites: its names, and its analysis as it comes back."""

import io
import re
import shlex
import zipfile

import numpy as np
import pandas as pd
import pytest
import shapely

from mrvcore.cli import main
from mrvcore.explain.fieldwork.plan import StartingPlan, departures
from mrvcore.explain.fieldwork.summaries import campaign_sentence
from mrvcore.report.field_pack import field_pack
from tests.field_support import drawn, plots

SOILS = ("clay", "sand")


def square(k, top=0):
    return shapely.box(k * 300, top, k * 300 + 200, top + 200)


FIELDS = plots(
    *[
        (square(k), {"farm": f"Farm {k // 6}", "name": f"Field {k % 6}", "soil": SOILS[k % 2]})
        for k in range(12)
    ]
)
PLAIN_SITES = plots(*[(square(k, 900), {"name": f"Site {k}"}) for k in range(4)])
SOIL_SITES = plots(*[(square(k, 900), {"soil": SOILS[k % 2]}) for k in range(4)])


def campaign_with(sites, **options):
    return drawn(FIELDS, 24, points_per_field=2, control=sites, control_n=12, **options)


def fill_in(pack):
    """Write the tables that the pack's README names, and return its command for a change."""
    rng = np.random.default_rng(1)
    with zipfile.ZipFile(io.BytesIO(pack)) as archive:
        for prefix, name in (("", "points.csv"), ("control-", "control/control-points.csv")):
            points = pd.read_csv(archive.open(name))
            for visit in ("before", "after"):
                filled = points.assign(soc=rng.normal(60, 5, len(points)))
                filled.to_csv(f"{prefix}{visit}.csv", index=False)
        readme = archive.read("README.txt").decode()
    return shlex.split(re.search("^mrvcore (change .*)", readme, re.M)[1])


@pytest.mark.parametrize(
    ("sites", "options", "warning"),
    [
        (PLAIN_SITES, {"stratum": "soil"}, "were drawn without strata"),
        (PLAIN_SITES, {"compact": 2}, "were drawn without strata"),
        (SOIL_SITES, {"stratum": "soil", "farm": "farm", "cross_farms": True}, "other strata"),
    ],
)
def test_controls_with_coarser_strata_are_analysed(
    sites, options, warning, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    assert main(fill_in(field_pack(campaign_with(sites, **options)))) == 0
    assert capsys.readouterr().err.count(warning) == 1


def test_the_sites_own_areas_are_not_taken_for_weights(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    campaign = campaign_with(SOIL_SITES, stratum="soil", farm="farm", cross_farms=True)
    command = fill_in(field_pack(campaign))
    for name in ("control-before.csv", "control-after.csv"):
        pd.read_csv(name).assign(stratum_area=8).to_csv(name, index=False)
    assert main(command) == 2
    assert "no area for stratum" in capsys.readouterr().err


def test_a_number_cannot_pass_for_a_name_and_sites_keep_theirs():
    assert campaign_with(PLAIN_SITES).project.points.field.str.startswith("Polygon ").all()
    named = campaign_with(PLAIN_SITES, farm="farm", field="name")
    assert set(named.control.points.field) == {f"Site {k}" for k in range(4)}


def test_the_sentence_counts_the_farms_that_have_points():
    campaign = drawn(FIELDS, 6, points_per_field=2, farm="polygon")
    visited = campaign.project.main_points.farm.nunique()
    assert f"on {visited} of the 12 farms" in campaign_sentence(campaign)


@pytest.mark.parametrize("pays", [True, False])
def test_more_sites_than_the_plan_pays_for_get_a_warning(pays):
    campaign = campaign_with(PLAIN_SITES)
    plan = StartingPlan(campaign.request.design, 24, 12, "", control_sites=3, pays_for_entry=pays)
    assert ("pays to enter 3 control sites" in " ".join(departures(campaign, plan))) == pays


def test_the_warning_of_undeclared_fields_names_its_flag(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    fill_in(field_pack(campaign_with(PLAIN_SITES)))
    assert main(["estimate", "before.csv", "--target", "soc"]) == 0
    assert "too narrow. See --cluster." in capsys.readouterr().err
