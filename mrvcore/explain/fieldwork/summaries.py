"""What was drawn, in a sentence or a table."""

from mrvcore.fieldwork.dividing.land import DividedLand
from mrvcore.fieldwork.drawing.campaign import FieldCampaign
from mrvcore.fieldwork.drawing.placement import PointSample
from mrvcore.inputs.maps.coordinates import HECTARE
from mrvcore.wording import counted, hectares, percent

KEEP_THE_DRAW = (
    "The guarantees rest on these points being random. Keep the first draw even if its pattern "
    "looks uneven, and never move a point: take the next spare. When the lab "
    "has filled in the pack's template, upload it as it is."
)


def campaign_sentence(campaign: FieldCampaign) -> str:
    """The answer to where the samples should be taken."""
    project = campaign.project
    land = project.strata.land
    text = f"Sample at these {project.n:,} random points"
    if project.points_per_field:
        text = (
            f"Visit {fields_entered(project):,} of the {_all_fields(project):,} fields, and sample "
            f"at these {project.n:,} random points"
        )
    if len(project.counts) > 1:
        text += f" in {len(project.counts)} strata"
    farms_visited = project.main_points.farm.nunique() if land.has_farms else 1
    if farms_visited < len(land.farms):
        text += f", on {farms_visited} of the {len(land.farms)} farms that share "
        text += hectares(land.area)
    elif len(land.farms) > 1:
        text += f", on {len(land.farms)} farms with {hectares(land.area)}"
    else:
        text += f", on {hectares(land.area)}"
    if campaign.control:
        text += f", and at {campaign.control.n:,} on control sites"
    sentences = [f"{text}.", *_field_draws(project)]
    return " ".join([*sentences, "The field pack holds what the crew and the lab need."])


def fields_entered(sample: PointSample) -> int:
    """The different fields that hold main points."""
    return len(sample.main_points[["farm", "field"]].drop_duplicates())


def _all_fields(sample: PointSample) -> int:
    fields = sample.strata.land.fields
    assert fields is not None
    return len(fields.names)


def _field_draws(sample: PointSample) -> list[str]:
    """How the points lie in the fields, if fields were drawn."""
    if not sample.points_per_field:
        return []
    points = counted(sample.points_per_field, "point")
    draws = int(sample.units.sum())
    if draws == fields_entered(sample):
        return [f"Each field has {points}."]
    return [f"Some fields came up more than once: each of the {draws:,} draws has {points}."]


def sample_summary(sample: PointSample) -> str:
    """Such as "60 points in 3 strata on 412.0 ha, and 6 spares"."""
    text = counted(sample.n, "control point" if sample.is_control else "point")
    sampled_strata = int((sample.counts > 0).sum())
    if sampled_strata > 1:
        text += f" in {sampled_strata} strata"
    text += f" on {sample.strata.land.area:,.1f} ha"
    if sample.points_per_field:
        text += f", in {fields_entered(sample):,} of {_all_fields(sample):,} fields"
    if sample.spares:
        text += f", and {counted(sample.spares, 'spare')}"
    return " ".join([f"{text}.", *_field_draws(sample)])


def farm_summary(sample: PointSample, farm: str) -> str:
    """Such as "9 points and 1 spare on 70.2 ha"."""
    land = sample.strata.land
    points, spares = _points_and_spares(sample, farm)
    text = counted(points, "point")
    if spares:
        text += f" and {counted(spares, 'spare')}"
    text += f" on {land.farms[farm].area / HECTARE:,.1f} ha"
    if land.edge:
        text += ", edges included"
    return text


def edge_notes(land: DividedLand) -> list[str]:
    """What the strip along the edges takes out of the population, if there is one."""
    if not land.edge:
        return []
    share = percent(land.edge_area / (land.area + land.edge_area), 1)
    return [
        f"Keeping {land.edge:g} m from the edges takes {land.edge_area:,.2f} ha ({share}) out "
        f"of the population. The estimate describes the other {land.area:,.2f} ha."
    ]


def strata_table(sample: PointSample) -> list[dict[str, object]]:
    strata = sample.strata
    rows = []
    for stratum, count in zip(strata.members, sample.counts.tolist(), strict=True):
        row: dict[str, object] = {
            "Stratum": stratum.name,
            "Area, ha": f"{stratum.area:,.2f}",
            "Share": percent(stratum.area / strata.land.area, 1),
            "Points": count,
        }
        if sample.points_per_field:
            row["Draws of fields"] = count // sample.points_per_field
        if strata.classes:
            row["Where"] = stratum.meaning
        rows.append(row)
    return rows


def farms_table(sample: PointSample) -> list[dict[str, object]]:
    rows: list[dict[str, object]] = []
    for farm, shape in sample.strata.land.farms.items():
        points, spares = _points_and_spares(sample, farm)
        area = f"{shape.area / HECTARE:,.1f}"
        rows.append({"Farm": farm, "Area, ha": area, "Points": points, "Spares": spares})
    return rows


def _points_and_spares(sample: PointSample, farm: str) -> tuple[int, int]:
    is_main = sample.rows_by_farm[farm] < sample.n
    return int(is_main.sum()), int((~is_main).sum())
