"""The options of `estimate` and `change`, and the request that they make."""

import argparse
import csv
import re
from dataclasses import replace
from typing import Any

from mrvcore.analysis.request import CHOICES, Covariate, RasterChoice, Request, campaigns_of, visits
from mrvcore.cli.reading import InOrder, add_reading_options, addressed, file_opener, number, source
from mrvcore.cli.stocks import add_lab_options, lab_recipe
from mrvcore.errors import InputError
from mrvcore.estimation.intervals import INTERVALS
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.inputs.cells import key
from mrvcore.inputs.tables.reader import Source
from mrvcore.learning import LEARNERS
from mrvcore.standards.rules import RULES

_USES = {"--raster": "quantity", "--classes": "classes", "--strata-raster": "strata"}


def add_change_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("change").add_argument
    add("--pair-by", metavar="COL", help="the name of each revisited point")
    add("--control", nargs=2, metavar=("BEFORE", "AFTER"), help="samples from control sites")
    add("--control-covariate", action="append", metavar="COL=MEAN", help="over the control sites")
    add("--control-sites", type=int, metavar="N", help="how many, if no column names them")
    add("--rule", choices=RULES, help="for the deduction and conditions; vm0042 unless given")
    add("--buffer", type=float, help="a share; the rule's usual one unless given")


def add_request_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what was measured").add_argument
    add("--target", metavar="COL", help="the stock, or whatever was measured")
    add("--unit", help="of the target, if its heading states none; t C/ha unless given")
    add("--id", metavar="COL", help="each point's name; found from its heading unless given")
    add("--average-replicates", action="store_true", help="rows with one id, or at one place")
    add("--basis", choices=("mass", "depth"), help="of given stocks: equal soil mass, or depth")
    add("--increments", type=int, metavar="N", help="of depth, behind given stocks")
    add("--dates", metavar="2020,2025", help="a year or ISO day for each campaign")

    add = parser.add_argument_group("model").add_argument
    add(
        "--covariate",
        action="append",
        metavar="COL[=MEAN]",
        help="with its mean over the area, or its classes' shares: soil=clay:0.6,sand:0.4",
    )
    add("--grid", metavar="FILE", help="a table of the covariates over the whole area")
    add("--same-units", action="store_true", help="as the target: adds the difference estimator")
    add("--separate", action="store_true", help="a slope for each stratum")
    add("--model", dest="learner", choices=LEARNERS, help="a learned one; choose it beforehand")
    add("--seed", type=int, help="of the learned model; 1 unless given")
    add("--interval", choices=INTERVALS, help="skew-aware lengthens the long tail's side")
    add("--se-method", choices=SE_METHODS)
    add("--confidence", type=float)

    add = parser.add_argument_group("design").add_argument
    add("--area", type=float, metavar="HA", help="for totals, if no strata or maps give it")
    add("--stratum", metavar="COL", help="a column of the samples, or an attribute of the boundary")
    add("--strata", metavar="FILE", help="label, area in ha, and optionally each covariate's mean")
    add("--merge", action="append", metavar="A,B", help="strata to treat as one")
    add("--weight", metavar="COL", help="proportional to the area that each point stands for")
    add("--probability", metavar="COL", help="inclusion probabilities, in place of weights")
    add("--two-phase", action="store_true", help="rows with no target, or the grid, are scans")
    add("--scan-cost", type=float, metavar="PRICE", help="for the next mix; 10 unless given")
    add("--lab-cost", type=float, metavar="PRICE", help="of a lab sample; 100 unless given")
    add("--by", metavar="COL", help="also estimate each farm: a column, or a boundary attribute")
    add("--parts", metavar="FILE", help="their areas and covariate means, as in a strata file")

    add = parser.add_argument_group("maps").add_argument
    mapping: dict[str, Any] = {"action": InOrder, "dest": "mapping"}
    add("--raster", **mapping, metavar="FILE", help="a covariate: GeoTIFF, ASCII grid or Erdas")
    add("--classes", **mapping, metavar="FILE", help="a raster of classes, as a covariate")
    add("--strata-raster", **mapping, metavar="FILE", help="a raster of classes, as the strata")
    add("--band", **mapping, metavar="NAME|NUMBER|all", help="of the raster before it; repeatable")
    add("--nodata", **mapping, metavar="NUMBER|none", help="of the raster before it")
    add("--boundary", metavar="FILE", help="GeoJSON, shapefile, GeoPackage or KML")
    add("--frame", choices=("keep", "drop"), help="a polygon that is drawn around all the others")
    add("--x", metavar="COL", help="longitude or easting")
    add("--y", metavar="COL", help="latitude or northing")
    add("--crs", help="of the points; longitude and latitude unless given")
    add("--raster-crs", metavar="CRS", help="if the rasters' own is missing or wrong")
    add("--boundary-crs", metavar="CRS", help="if the boundary's own is missing or wrong")
    add_lab_options(parser)
    add_reading_options(parser)


def request_of(options: argparse.Namespace, paths: list[str]) -> Request:
    """`paths` are the project's campaigns."""
    stated = vars(options)
    if options.seed is not None and not options.learner:
        raise InputError("The seed fixes a learned model, and none is chosen.", remedy="model")
    project = [source(p, options, role) for p, role in zip(paths, visits(len(paths)), strict=True)]
    controls = [
        source(path, options, f"control-{visit}")
        for path, visit in zip(stated.get("control") or (), visits(2), strict=False)
    ]
    dates = [date or None for date in _listed(options.dates)] if options.dates else []
    choices = {name: stated.get(name) for name in CHOICES}
    choices |= {r: stated[r] and source(stated[r], options, r) for r in ("strata", "parts", "grid")}
    choices |= {
        "covariates": tuple(map(_covariate, options.covariate or ())),
        "control_covariates": tuple(map(_covariate, stated.get("control_covariate") or ())),
        "merge": tuple(map(_listed, options.merge or ())),
        "rasters": raster_choices(options),
        "boundary": options.boundary and file_opener(options)(options.boundary),
        "layer": _boundary_layer(options, project + controls),
    }
    if options.carbon or options.density or options.reference_mass:
        in_recipe = dict.fromkeys(("id", "depth", "organic_matter_factor"))
        choices |= in_recipe | {"lab": lab_recipe(options)}
    elif not options.target:
        raise InputError("Give --target, or the columns of a lab sheet.")
    return Request.of(campaigns_of(project, controls, dates), **choices)


def _listed(text: str) -> tuple[str, ...]:
    return tuple(item.strip() for item in next(csv.reader([text.replace("\n", " ")]), []))


def _covariate(text: str) -> Covariate:
    """
    >>> _covariate("clay=<5%:0.6,>=5%:0.4").mean, _covariate("pH>=6=0.3").column
    ({'<5%': 0.6, '>=5%': 0.4}, 'pH>=6')
    """
    column, _, mean = text.rpartition("=") if "=" in text else (text, "", "")
    if ":" not in mean:
        return Covariate(column, number(f"The mean of {column}", mean) if mean else None)
    # A class may be named ">=5", so the column ends at the first sign that compares nothing.
    column, mean = (
        re.split(r"(?<![<>!=])=|$", text, maxsplit=1) if text.count("=") > 1 else (column, mean)
    )
    classes = [item.rpartition(":") for item in _listed(mean)]
    shares = {label: number(f"The share of {label}", share) for label, _, share in classes}
    if len({key(label) for label in shares}) < len(classes):
        raise InputError(f"A class of {column} is given twice.")
    return Covariate(column, shares)


def raster_choices(options: argparse.Namespace) -> tuple[RasterChoice, ...]:
    rasters: list[RasterChoice] = []
    for flag, value in options.mapping or ():
        if flag in _USES:
            rasters.append(RasterChoice(file_opener(options)(value), use=_USES[flag]))
        elif not rasters:
            raise InputError(f"Put {flag} after the raster that it belongs to.")
        elif flag == "--band":
            rasters[-1] = replace(rasters[-1], bands=(*rasters[-1].bands, value))
        else:
            rasters[-1] = replace(
                rasters[-1], nodata=value if value == "none" else number(flag, value)
            )
    return tuple(rasters)


def _boundary_layer(options: argparse.Namespace, campaigns: list[Source]) -> str | None:
    """A layer named with no role is the boundary's, unless a table of samples took it."""
    taken = {source.reading.sheet for source in campaigns}
    names = addressed(options.layer, "layer", "boundary")
    free = [name for name in names if name not in taken or f"boundary:{name}" in options.layer]
    if free and not options.boundary:
        raise InputError(f"No input has a layer {free[0]!r}. For a workbook, use --sheet.")
    return next(reversed(free), None)
