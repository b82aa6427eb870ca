"""From a saved request back to the page's widgets."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from mrvcore.analysis import roles
from mrvcore.analysis.request import Covariate, RasterChoice, Request
from mrvcore.analysis.roles import Item
from mrvcore.inputs.cells import key
from mrvcore.inputs.soil.lab_sheet import COLUMN_ROLES, LabRecipe
from mrvcore.inputs.tables.reader import Reading, Source
from mrvcore.inputs.tables.table import Table
from mrvcore.parameters import spelled

_COLUMNS = {"target": "target", "id": "id", "pair_by": "pair-by", "stratum": "strata", "by": "by"}
_COLUMNS |= {"x": "x", "y": "y"}
_TEXTS = (
    "unit",
    "organic_matter_factor",
    "area",
    "scan_cost",
    "lab_cost",
    "buffer",
    "name",
    "author",
)
_TEXTS_OF_MAPS = ("crs", "raster_crs", "boundary_crs", "frame", "layer", "se_method")
_AS_THEY_ARE = (
    "average_replicates",
    "two_phase",
    "same_units",
    "separate",
    "confidence",
    "interval",
    "seed",
    "rule",
    "control_sites",
    "increments",
)


def campaign_label(item: Item, where: tuple[tuple[str, str], ...]) -> str:
    return ", ".join([*(value for _, value in where), item.label])


def widget_values(request: Request) -> dict[str, Any]:
    choices, lab = request.choices(), request.measurement.lab
    first = request.campaigns[0].source
    table = lab.table(first) if lab else first.table([request.measurement.target or ""])
    values = {name.replace("_", "-"): _text(choices[name]) for name in (*_TEXTS, *_TEXTS_OF_MAPS)}
    values |= {widget: _column(table, choices[name]) for name, widget in _COLUMNS.items()}
    restored: dict[str, Any] = values | {
        name.replace("_", "-"): choices[name] for name in _AS_THEY_ARE
    }
    restored |= {
        "stated-depth": _text(choices["depth"]),
        "stated-basis": _text(choices["basis"]),
        "lab": bool(lab),
        "model": _text(choices["learner"]),
        "covariates": [table.column(c.column) for c in request.model.covariates],
        "weights": _column(table, choices["weight"] or choices["probability"]),
        "weight-kind": "probability" if choices["probability"] else "weight",
        "merge/codes": "; ".join(map(",".join, choices["merge"])),
    }
    restored |= {f"merge/{k}": list(group) for k, group in enumerate(choices["merge"])}
    if table.position and not choices["x"]:
        restored |= {"x": table.position.x, "y": table.position.y}
    for covariate in request.model.covariates:
        restored |= _mean(table, covariate, "the project area")
    for covariate in request.model.control_covariates:
        restored |= _mean(table, covariate, "the control sites")
    return restored | _files(request) | (_recipe(table, lab) if lab else {})


def _text(value: object) -> str:
    return "" if value is None else spelled(value)


def _column(table: Table, name: str | None) -> str:
    """A name that the table lacks is a boundary's attribute."""
    return table.column(name) if name and table.has(name) else name or ""


def _mean(table: Table, covariate: Covariate, place: str) -> dict[str, Any]:
    column, mean = _column(table, covariate.column), covariate.mean
    if not isinstance(mean, Mapping):
        return {f"mean of {column} over {place}": _text(mean)}
    labels = (
        {key(label): label for label in table.labels(column).dropna().unique()}
        if table.has(column)
        else {}
    )
    shares = {
        (labels.get(key(label), label), "Share or ha"): share for label, share in mean.items()
    }
    return {f"shares of {column} over {place}": shares, f"codes/{column}": True}


def _recipe(table: Table, lab: LabRecipe) -> dict[str, Any]:
    return {f"lab-{role}": _column(table, getattr(lab, role)) for role in COLUMN_ROLES} | {
        "layering": next(role for role in ("bottom", "thickness", "depths") if getattr(lab, role)),
        "carbon-unit": lab.carbon_unit,
        "organic-matter-factor": _text(lab.organic_matter_factor),
        "depth": _text(lab.depth),
        "basis": "mass" if lab.reference_mass else "depth",
        "reference-mass": _text(lab.reference_mass or "lightest"),
        "faulty-cores": lab.faulty_cores == "drop",
        "short-cores": lab.short_cores == "keep",
    }


def _files(request: Request) -> dict[str, Any]:
    mains = {file: roles.items_in(file) for _, file in request.main_files}
    values: dict[str, Any] = {
        f"role/{item.label}": "unused" for items in mains.values() for item in items
    }

    def used(source: Source, role: str, wanted: list[str]) -> Item:
        sheet = (
            Source(source.file, source.reading).table(wanted).sheet
            if source.reading.sheet is None
            else source.reading.sheet
        )
        tables = [item for item in mains[source.file] if item.kind == "table"]
        item = next((own for own in tables if key(own.part or "") == key(sheet or "")), tables[0])
        values.update({f"role/{item.label}": role} | _reading(item, source.reading))
        return item

    measurement, labels = request.measurement, []
    wanted = measurement.lab.columns if measurement.lab else [measurement.target or ""]
    for campaign in request.campaigns:
        source = campaign.source
        item = used(replace(source, reading=replace(source.reading, where=())), "samples", wanted)
        table = source.table(wanted)
        where = tuple(
            (_column(table, column), _spelling(table, column, value))
            for column, value in source.reading.where
        )
        labels.append(campaign_label(item, where))
        values |= {
            f"where/{item.label}": [column for column, _ in where],
            f"dates/{labels[-1]}": _text(campaign.date),
        }
        for join in source.joins:
            other = used(Source(join.file, join.reading), "join", [join.on.rpartition("=")[2]])
            values[f"on/{other.label}"] = join.on
    for role in request.tables.keys() & {"strata", "parts", "grid"}:
        used(request.tables[role], role, ["area"] * (role != "grid"))
    for raster in request.geography.rasters:
        values |= _raster(raster)
    if boundary := request.geography.boundary:
        polygons = [item for item in mains[boundary] if item.kind == "polygons"]
        layer = key(request.geography.layer or "")
        item = next((own for own in polygons if key(own.part or "") == layer), polygons[0])
        values[f"role/{item.label}"] = "boundary"
    project, controls = labels[: len(request.project)], labels[len(request.project) :]
    return values | {
        "goal": "change" if request.is_change else "stock",
        "campaign": project[0],
        "campaigns": project,
        "controls": controls,
        "reverse": project != sorted(project, key=roles.likely_order),
    }


def _spelling(table: Table, column: str, value: str) -> str:
    return next(
        (label for label in roles.split_values(table, column) if key(label) == key(value)), value
    )


def _reading(item: Item, reading: Reading) -> dict[str, Any]:
    texts = {
        "decimal": reading.decimal,
        "below-limit": reading.below_limit,
        "encoding": reading.encoding,
    }
    values: dict[str, Any] = {f"{name}/{item.label}": _text(value) for name, value in texts.items()}
    return values | {f"header-row/{item.label}": reading.header_row}


def _raster(raster: RasterChoice) -> dict[str, Any]:
    from mrvcore.inputs.maps.raster import band_titles  # the map libraries are slow to import
    from mrvcore.inputs.maps.raster_files import chosen_bands

    name = raster.file.name
    return {
        f"role/{name}": "zoning" if raster.use == "strata" else raster.use,
        f"band/{name}": list(map(str, chosen_bands(name, band_titles(raster.file), raster.bands))),
        f"nodata/{name}": _text(raster.nodata),
    }
