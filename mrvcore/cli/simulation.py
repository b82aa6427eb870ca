"""`mrvcore simulate` and `mrvcore paper`."""

import argparse
from collections.abc import Sequence
from dataclasses import asdict

from mrvcore.cli.output import print_json, print_table, print_warnings
from mrvcore.cli.reading import add_reading_options, source
from mrvcore.errors import InputError
from mrvcore.estimation.intervals import INTERVALS
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.estimation.theory import QUANTILES
from mrvcore.explain.simulation.interval_titles import interval_title
from mrvcore.explain.simulation.paper_findings import headlines
from mrvcore.inputs.files import InputFile
from mrvcore.learning import LEARNERS
from mrvcore.simulation import Performance, Population, make_population, simulate
from mrvcore.simulation.campaigns.checks import fewest_samples
from mrvcore.simulation.campaigns.kriged import AssumedVariogram, KrigingTrial
from mrvcore.simulation.campaigns.learned import is_quick
from mrvcore.simulation.campaigns.strata import SAMPLINGS, has_free_strata, simulated_design
from mrvcore.simulation.populations.fields import RANGE_DELTA, RANGE_X
from mrvcore.simulation.populations.landscape import ROLES
from mrvcore.simulation.populations.shapes import SHAPES
from mrvcore.simulation.studies.kriging import simulate_kriging
from mrvcore.simulation.studies.paper import run_study
from mrvcore.simulation.studies.safe_sizes import (
    STRESS_SIZES,
    TOLERANCE,
    interval_name,
    replicates_to_judge,
    smallest_safe_n,
)
from mrvcore.spatial.covariance import FAMILIES, USUAL_FAMILY
from mrvcore.wording import level

# Unless others are asked for.
LEARNER_SIZES = (40, 80, 160)
_FIELD_COUNTS = (5, 10, 20, 40, 80, 160)
_REPLICATES = 10_000
_QUICK_LEARNER_REPLICATES = 1000
_SLOW_LEARNER_REPLICATES = 200
_KRIGING_REPLICATES = 300


def define_paper(parser: argparse.ArgumentParser) -> None:
    _add_run_options(parser, SE_METHODS, default_se_method="g-weight")
    parser.set_defaults(run=_paper)


def define_simulate(parser: argparse.ArgumentParser) -> None:
    _add_field_options(parser)
    _add_campaign_options(parser)
    _add_kriging_options(parser)
    _add_run_options(parser, [*SE_METHODS, "all"], default_se_method=None)
    _add_population_kinds(parser)
    add_reading_options(parser)
    parser.set_defaults(run=_simulate)


def _add_field_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--variance", type=float, default=900, help="of the stocks, in (t C/ha)²")
    add("--r2", type=float, default=0.3, help="the share of it that the map explains")
    add("--range-x", type=float, default=RANGE_X, help="of the map's pattern, in cells")
    add("--range-delta", type=float, default=RANGE_DELTA, help="of what the map misses")
    add("--nugget", type=float, default=0, metavar="SHARE", help="of Δ's variance, with no pattern")
    add("--covariance", choices=FAMILIES, default=USUAL_FAMILY, help="of both patterns")
    add("--covariates", type=int, default=1, metavar="P", help="adds P - 1 useless covariates")
    add("--mean-error", type=float, default=0, help="in the map's mean, in its standard deviations")


def _add_campaign_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--n", type=sizes, metavar="N,N,...", help="the stress test's sizes unless given")
    add("--replicates", type=int, help="10,000 unless given; fewer with a learner or kriging")
    add("--confidence", type=float, default=0.95)
    add("--tolerance", type=float, default=TOLERANCE, help="on coverage, for the smallest safe n")
    add("--sampling", choices=SAMPLINGS, default="simple", help="the design of each campaign")
    add("--strata", type=int, metavar="H", help="5 map strata, or n/3 patches, unless given")
    add("--points-per-field", type=int, metavar="M", help="with --sampling fields; 4 unless given")
    add("--field-share", type=float, metavar="SHARE", help="of the variance; 0.3 unless given")
    add("--interval", choices=INTERVALS, default="t", help="skew-aware lengthens the tail's side")
    add("--change", action="store_true", help="judge a change between two independent campaigns")
    add("--model", choices=LEARNERS, help="a learner to judge beside the straight line")
    add("--splits", type=int, default=1, help="into folds, that the learner is averaged over")


def _add_kriging_options(parser: argparse.ArgumentParser) -> None:
    note = "The variogram is fitted to each sample, unless a nugget and a range are assumed."
    add = parser.add_argument_group("kriging", note).add_argument
    add("--kriging", action="store_true", help="also judge the block-kriged mean")
    add("--assume-nugget", type=float, metavar="SHARE", help="of the sill")
    add("--assume-range", type=float, metavar="CELLS", help="the practical range")


def _add_run_options(
    parser: argparse.ArgumentParser, se_methods: Sequence[str], *, default_se_method: str | None
) -> None:
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--se-method", choices=se_methods, default=default_se_method)
    parser.add_argument("--quantile", choices=QUANTILES, default="t")
    parser.add_argument("--threads", type=int, help="the results do not depend on it")
    parser.add_argument("--json", action="store_true")


def _add_population_kinds(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_mutually_exclusive_group()
    for name, shape in SHAPES.items():
        if shape.strength:
            purpose = f"{shape.strength.lower()}, up to {shape.highest}"
            kinds.add_argument(f"--{name}", dest=name, type=float, metavar="X", help=purpose)
    kinds.add_argument("--population", metavar="FILE", help="a table to resample as the truth")
    kinds.add_argument("--raster", metavar="FILE", help="your own map, in place of the field X")
    add = parser.add_argument
    add("--raster-is", choices=ROLES, default="map", help="the other of the two is simulated")
    add("--raster-crs", metavar="CRS", help="if the raster's own is missing or wrong")
    add("--target", metavar="COL", help="the table's stock column")
    add("--covariate", metavar="COL", help="the table's map column")


def sizes(text: str) -> list[int]:
    """argparse quotes this function's name when the text is no list of whole numbers."""
    return [int(size) for size in text.split(",")]


def _simulate(options: argparse.Namespace) -> None:
    population, warnings = _population(options)
    design = SAMPLINGS[options.sampling]
    if options.strata is not None and not has_free_strata(design):
        warnings.append(f"--strata was not used, since --sampling is {options.sampling}.")
    kriged_rows = _kriged_rows(options, population)
    rows = simulate(
        population,
        _sample_sizes(options, population),
        replicates=_replicates(options, population),
        seed=options.seed,
        sampling=options.sampling,
        strata=options.strata,
        points_per_field=options.points_per_field,
        field_share=options.field_share,
        se_method=options.se_method,
        confidence=options.confidence,
        quantile=options.quantile,
        interval=options.interval,
        change=options.change,
        model=options.model,
        splits=options.splits,
        threads=options.threads,
    )
    rows += kriged_rows
    safe_from = smallest_safe_n(rows, options.confidence, options.tolerance)

    if options.json:
        records = [asdict(row) | {"design_effect": row.design_effect} for row in rows]
        print_json({"rows": records, "smallest_safe_n": safe_from, "warnings": warnings})
        return
    _print_rows(rows, with_design_effect=design.is_stratified or design.draws_fields)
    if _can_name_smallest_n(rows, options):
        _print_smallest_n(rows, safe_from, options)
    print_warnings(warnings)


def _kriged_rows(options: argparse.Namespace, population: Population) -> list[Performance]:
    assumed = _assumed_variogram(options)
    if not options.kriging:
        return []
    if SAMPLINGS[options.sampling].draws_fields:
        raise InputError("--kriging needs places, and the points of --sampling fields have none.")
    return simulate_kriging(
        KrigingTrial(population, options.covariance, assumed),
        _sample_sizes(options, population),
        replicates=_replicates(options, population),
        seed=options.seed,
        sampling=options.sampling,
        strata=options.strata,
        confidence=options.confidence,
        quantile=options.quantile,
        change=options.change,
    )


def _assumed_variogram(options: argparse.Namespace) -> AssumedVariogram | None:
    assumptions = (options.assume_nugget, options.assume_range)
    if assumptions == (None, None):
        return None
    if None in assumptions or not options.kriging:
        raise InputError("--assume-nugget and --assume-range go together, and with --kriging.")
    return AssumedVariogram(*assumptions)


def _population(options: argparse.Namespace) -> tuple[Population, list[str]]:
    """The population, and the warnings from reading any file."""
    if options.population or options.target or options.covariate:
        return _population_from_table(options)
    if options.raster:
        return _population_on_raster(options)
    return _synthetic_population(options), []


def _population_from_table(options: argparse.Namespace) -> tuple[Population, list[str]]:
    from mrvcore.analysis.preparation.pilot import pilot_population

    if not (options.population and options.target and options.covariate):
        raise InputError("--population, --target and --covariate go together.")
    if options.nugget:
        raise InputError("--nugget shapes a simulated field. A --population is taken as it is.")
    if options.covariance != USUAL_FAMILY:
        raise InputError("--covariance shapes a simulated field. A --population has no places.")
    return pilot_population(
        source(options.population, options),
        options.target,
        options.covariate,
        covariates=options.covariates,
        mean_error=options.mean_error,
        seed=options.seed,
    )


def _population_on_raster(options: argparse.Namespace) -> tuple[Population, list[str]]:
    from mrvcore.inputs.maps.landscape import landscape_in  # GDAL is slow to import

    landscape, warnings = landscape_in(InputFile.at(options.raster), options.raster_crs)
    population = landscape.population(
        options.raster_is,
        options.variance,
        options.r2,
        range_delta=options.range_delta,
        nugget=options.nugget,
        covariance=options.covariance,
        covariates=options.covariates,
        mean_error=options.mean_error,
        seed=options.seed,
    )
    return population, warnings


def _synthetic_population(options: argparse.Namespace) -> Population:
    shape, strength = _shape_and_strength(options)
    return make_population(
        options.variance,
        options.r2,
        shape=shape,
        strength=strength,
        range_x=options.range_x,
        range_delta=options.range_delta,
        nugget=options.nugget,
        covariance=options.covariance,
        covariates=options.covariates,
        mean_error=options.mean_error,
        seed=options.seed,
    )


def _shape_and_strength(options: argparse.Namespace) -> tuple[str, float | None]:
    for shape in SHAPES:
        strength = getattr(options, shape, None)
        if strength is not None:
            return shape, strength
    return "gaussian", None


def _sample_sizes(options: argparse.Namespace, population: Population) -> list[int]:
    """Those asked for, or else the usual ones that are large enough for the design."""
    if options.n:
        return list(options.n)
    usual_sizes: Sequence[int] = STRESS_SIZES
    if options.model or options.kriging:
        usual_sizes = LEARNER_SIZES
    if SAMPLINGS[options.sampling].draws_fields:
        usual_sizes = _FIELD_COUNTS
    large_enough = []
    for size in usual_sizes:
        design = simulated_design(options.sampling, options.strata, size, options.points_per_field)
        n = size * (design.points_per_field or 1)
        if n >= fewest_samples(design, population.covariates):
            large_enough.append(n)
    return large_enough


def _replicates(options: argparse.Namespace, population: Population) -> int:
    if options.replicates is not None:
        return int(options.replicates)
    if options.kriging:
        return _KRIGING_REPLICATES
    if not options.model:
        return _REPLICATES
    if is_quick(options.model, population, SAMPLINGS[options.sampling]):
        return _QUICK_LEARNER_REPLICATES
    return _SLOW_LEARNER_REPLICATES


def _can_name_smallest_n(rows: Sequence[Performance], options: argparse.Namespace) -> bool:
    has_one_size = len({row.n for row in rows}) == 1
    if has_one_size:
        return False
    if options.model or options.kriging:
        return rows[0].replicates >= replicates_to_judge(options.confidence, options.tolerance)
    return True


def _print_smallest_n(
    rows: Sequence[Performance], safe_from: dict[str, int | None], options: argparse.Namespace
) -> None:
    coverage = f"{level(options.confidence)} ± {100 * options.tolerance:g}"
    heading = f"Smallest n with coverage of {coverage}"
    titles = {interval_name(row): interval_title(row) for row in rows}
    never = f"not reached by {max(row.n for row in rows):,}"
    print_table([{"Interval": titles[name], heading: n or never} for name, n in safe_from.items()])


def _paper(options: argparse.Namespace) -> None:
    study = run_study(
        seed=options.seed,
        se_method=options.se_method,
        quantile=options.quantile,
        threads=options.threads,
    )
    if options.json:
        print_json({"rows": [asdict(row) for row in study.rows]})
        return
    _print_rows(study.rows, with_design_effect=False)
    for headline in headlines(study):
        print(headline.figure)
        print(f"  paper: {headline.paper}")
        print(f"  here:  {headline.computed}")
        print(f"  {headline.explanation}")


def _print_rows(rows: Sequence[Performance], *, with_design_effect: bool) -> None:
    lines = []
    for row in rows:
        line = {
            "estimator": row.estimator,
            "SE formula": row.formula,
            "variance": f"{row.variance:g}",
            "n": row.n,
            "bias ± MC error": f"{row.bias:.3f} ± {row.bias_mcse:.3f}",
            "p": f"{row.p_value:.3f}",
            "coverage": f"{row.coverage:.4f} ± {row.coverage_mcse:.4f}",
            "too high": f"{row.missed_above:.3f}",
            "too low": f"{row.missed_below:.3f}",
            "variance ratio": f"{row.variance_ratio:.3f} ± {row.variance_ratio_mcse:.3f}",
        }
        if with_design_effect:
            line["against simple random"] = f"{row.design_effect:.3f}"
        lines.append(line)
    print_table(lines)
