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
from mrvcore.inputs.files import InputFile
from mrvcore.learning import LEARNERS
from mrvcore.simulation import Performance, Population, make_population, simulate
from mrvcore.simulation.designs import COUNTED, SAMPLINGS, fewest_samples, strata_count
from mrvcore.simulation.landscape import ROLES
from mrvcore.simulation.learned import Trial
from mrvcore.simulation.paper import headlines, run_study
from mrvcore.simulation.population import RANGE_DELTA, RANGE_X
from mrvcore.simulation.shapes import SHAPES
from mrvcore.simulation.trust import (
    STRESS_SIZES,
    TOLERANCE,
    interval_name,
    interval_title,
    replicates_to_judge,
    smallest_safe_n,
)
from mrvcore.wording import level

LEARNER_SIZES = (40, 80, 160)


def _add_common(parser: argparse.ArgumentParser, methods: Sequence[str], usual: str | None) -> None:
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--se-method", choices=methods, default=usual)
    parser.add_argument("--quantile", choices=QUANTILES, default="t")
    parser.add_argument("--threads", type=int, help="the results do not depend on it")
    parser.add_argument("--json", action="store_true")


def define_paper(parser: argparse.ArgumentParser) -> None:
    _add_common(parser, SE_METHODS, "g-weight")
    parser.set_defaults(run=_paper)


def define_simulate(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--variance", type=float, default=900, help="of the stocks, in (t C/ha)²")
    add("--r2", type=float, default=0.3, help="the share of it that the map explains")
    add("--n", type=sizes, metavar="N,N,...", help="the stress test's sizes unless given")
    add("--replicates", type=int, help="10,000 unless given; 1,000 or 200 with a learner")
    add("--confidence", type=float, default=0.95)
    add("--tolerance", type=float, default=TOLERANCE, help="on coverage, for the smallest safe n")
    add("--range-x", type=float, default=RANGE_X, help="of the map's pattern, in cells")
    add("--range-delta", type=float, default=RANGE_DELTA, help="of what the map misses")
    add("--covariates", type=int, default=1, metavar="P", help="adds P - 1 useless covariates")
    add("--mean-error", type=float, default=0, help="in the map's mean, in its standard deviations")
    add("--nugget", type=float, default=0, metavar="SHARE", help="of Δ's variance, with no pattern")
    add("--sampling", choices=SAMPLINGS, default="simple", help="the design of each campaign")
    add("--strata", type=int, metavar="H", help="5 map strata, or n/3 patches, unless given")
    add("--interval", choices=INTERVALS, default="t", help="skew-aware lengthens the tail's side")
    add("--change", action="store_true", help="judge a change between two independent campaigns")
    add("--model", choices=LEARNERS, help="a learner to judge beside the straight line")
    add("--splits", type=int, default=1, help="into folds, that the learner is averaged over")
    _add_common(parser, [*SE_METHODS, "all"], None)
    kinds = parser.add_mutually_exclusive_group()
    for name, shape in SHAPES.items():
        if shape.strength:
            purpose = f"{shape.strength.lower()}, up to {shape.highest}"
            kinds.add_argument(f"--{name}", dest=name, type=float, metavar="X", help=purpose)
    kinds.add_argument("--population", metavar="FILE", help="a table to resample as the truth")
    kinds.add_argument("--raster", metavar="FILE", help="your own map, in place of the field X")
    add("--raster-is", choices=ROLES, default="map", help="the other of the two is simulated")
    add("--raster-crs", metavar="CRS", help="if the raster's own is missing or wrong")
    add("--target", metavar="COL", help="its stock column")
    add("--covariate", metavar="COL", help="its map column")
    add_reading_options(parser)
    parser.set_defaults(run=_simulate)


def sizes(text: str) -> list[int]:
    return [int(part) for part in text.split(",")]


def _population(options: argparse.Namespace) -> tuple[Population, list[str]]:
    shared = {name: getattr(options, name) for name in ("covariates", "mean_error", "seed")}
    if options.population or options.target or options.covariate:
        from mrvcore.analysis.pilot import pilot_population

        if not (options.population and options.target and options.covariate):
            raise InputError("--population, --target and --covariate go together.")
        if options.nugget:
            raise InputError("--nugget shapes a simulated field. A --population is taken as it is.")
        table = source(options.population, options)
        return pilot_population(table, options.target, options.covariate, **shared)
    shared |= {"range_delta": options.range_delta, "nugget": options.nugget}
    if options.raster:
        from mrvcore.fieldwork.landscape import landscape_in

        landscape, notes = landscape_in(InputFile.at(options.raster), options.raster_crs)
        return landscape.population(
            options.raster_is, options.variance, options.r2, **shared
        ), notes
    shape = next((name for name in SHAPES if getattr(options, name, None) is not None), "gaussian")
    population = make_population(
        options.variance,
        options.r2,
        shape=shape,
        strength=getattr(options, shape, None),
        range_x=options.range_x,
        **shared,
    )
    return population, []


def _replicates(options: argparse.Namespace, population: Population) -> int:
    if options.replicates is not None or not options.model:
        return 10_000 if options.replicates is None else int(options.replicates)
    return (
        1000 if options.sampling == "simple" and Trial(population).is_quick(options.model) else 200
    )


def _simulate(options: argparse.Namespace) -> None:
    population, warnings = _population(options)
    names = ("seed", "sampling", "strata", "se_method", "confidence", "quantile")
    chosen = {name: getattr(options, name) for name in (*names, "threads")}
    chosen |= {name: getattr(options, name) for name in ("interval", "change", "model", "splits")}
    chosen["replicates"] = _replicates(options, population)
    if options.strata is not None and options.sampling not in COUNTED:
        warnings.append(f"--strata was not used, since --sampling is {options.sampling}.")

    def fewest(n: int) -> int:
        count = strata_count(options.sampling, options.strata, n)
        return fewest_samples(count, population.covariates)

    usual = LEARNER_SIZES if options.model else STRESS_SIZES
    rows = simulate(population, options.n or [n for n in usual if n >= fewest(n)], **chosen)
    safe = smallest_safe_n(rows, options.confidence, options.tolerance)
    if options.json:
        records = [asdict(row) | {"design_effect": row.design_effect} for row in rows]
        print_json({"rows": records, "smallest_safe_n": safe, "warnings": warnings})
        return
    _print_rows(rows, stratified=options.sampling != "simple")
    enough = replicates_to_judge(options.confidence, options.tolerance)
    one_size = len({row.n for row in rows}) == 1
    if one_size or (options.model and rows[0].replicates < enough):  # no smallest n can be named
        print_warnings(warnings)
        return
    heading = (
        f"Smallest n with coverage of {level(options.confidence)} ± {100 * options.tolerance:g}"
    )
    labels = {interval_name(row): interval_title(row) for row in rows}
    missed = f"not reached by {max(row.n for row in rows):,}"
    print_table([{"Interval": labels[k], heading: n or missed} for k, n in safe.items()])
    print_warnings(warnings)


def _paper(options: argparse.Namespace) -> None:
    names = ("seed", "se_method", "quantile", "threads")
    study = run_study(**{name: getattr(options, name) for name in names})
    if options.json:
        print_json({"rows": [asdict(row) for row in study.rows]})
        return
    _print_rows(study.rows)
    for line in headlines(study):
        print(
            f"{line.figure}\n  paper: {line.paper}\n  here:  {line.computed}\n  {line.explanation}"
        )


def _print_rows(rows: Sequence[Performance], *, stratified: bool = False) -> None:
    print_table(
        [
            {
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
            | ({"against simple random": f"{row.design_effect:.3f}"} if stratified else {})
            for row in rows
        ]
    )
