"""`mrvcore variogram`."""

import argparse
from dataclasses import asdict

from mrvcore.cli.output import print_json, print_lines, print_table, print_warnings
from mrvcore.cli.reading import add_reading_options, source
from mrvcore.explain import variogram as explain
from mrvcore.inputs.files import InputFile
from mrvcore.report.commands import command
from mrvcore.spatial.covariance import USUAL_FAMILY
from mrvcore.variography.fit import PilotVariogram, fit_pilot
from mrvcore.variography.request import FAMILY_CHOICES, VariogramRequest
from mrvcore.variography.similar_land import SimilarLand, similar_land
from mrvcore.wording import rounded


def define_variogram(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", help="a table of a pilot's points")
    add("--target", required=True, metavar="COL", help="the measured values")
    add("--x", required=True, metavar="COL", help="longitude or easting")
    add("--y", required=True, metavar="COL", help="latitude or northing")
    add("--crs", help="of the points, such as EPSG:32632; or metres, for a local grid")
    maps = parser.add_mutually_exclusive_group()
    maps.add_argument("--covariate", metavar="COL", help="a map; the fit is to what it misses")
    maps.add_argument("--raster", metavar="FILE", help="the same, read at the points")
    add("--raster-crs", metavar="CRS", help="if the raster's own is missing or wrong")
    add(
        "--covariance", choices=FAMILY_CHOICES, default=USUAL_FAMILY, help="auto takes the best fit"
    )
    add("--json", action="store_true")
    add_reading_options(parser)
    parser.set_defaults(run=_variogram)


def _variogram(options: argparse.Namespace) -> None:
    request = VariogramRequest(
        source=source(options.file, options),
        target=options.target,
        x=options.x,
        y=options.y,
        crs=options.crs,
        covariate=options.covariate,
        raster=InputFile.at(options.raster) if options.raster else None,
        raster_crs=options.raster_crs,
        covariance=options.covariance,
    )
    variogram = fit_pilot(request)
    land = similar_land(variogram)
    if options.json:
        print_json(_document(variogram, land))
    else:
        _print_report(variogram, land)


def _document(variogram: PilotVariogram, land: SimilarLand) -> dict[str, object]:
    model = variogram.model
    return {
        "covariance": model.family,
        "nugget": model.nugget,
        "sill": model.sill,
        "range": model.range,
        "lags": _lags(variogram),
        "n": variogram.n,
        "r2": variogram.r2,
        "trend_share": variogram.trend_share,
        "has_pattern": variogram.has_pattern,
        "levels_off": variogram.levels_off,
        "pairs_sampled": variogram.classes.is_sampled,
        "spread": asdict(variogram.spread) if variogram.spread else None,
        "similar_land": asdict(land),
        "sentences": [
            explain.meaning(variogram),
            explain.roughness(variogram),
            explain.basis(variogram),
        ],
        "warnings": explain.variogram_warnings(variogram),
    }


def _lags(variogram: PilotVariogram) -> list[dict[str, float]]:
    empirical = variogram.empirical
    fitted = variogram.model.semivariance(empirical.distances)
    return [
        {
            "distance": float(empirical.distances[lag]),
            "semivariance": float(empirical.semivariances[lag]),
            "fitted": float(fitted[lag]),
            "pairs": int(empirical.pairs[lag]),
        }
        for lag in range(len(fitted))
    ]


def _print_report(variogram: PilotVariogram, land: SimilarLand) -> None:
    print_lines(explain.meaning(variogram), explain.roughness(variogram), "")
    print_table(explain.parameter_rows(variogram))
    print_table(
        [
            {
                "Distance, m": rounded(lag["distance"]),
                "Semivariance": rounded(lag["semivariance"], variogram.model.sill, digits=3),
                "Fitted": rounded(lag["fitted"], variogram.model.sill, digits=3),
                "Pairs": f"{lag['pairs']:,}",
            }
            for lag in _lags(variogram)
        ]
    )
    simulate = command("simulate", **land.inputs)
    note = explain.similar_land_note(variogram, land)
    print_lines(explain.basis(variogram), "", "To simulate land like this:", f"  {simulate}", note)
    print_warnings(explain.variogram_warnings(variogram))
