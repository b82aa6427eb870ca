"""Ten times the replicates, the rows, the strata and the covariates."""

import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import MB, command, report, seconds
from mrvcore import Design, estimate
from mrvcore.analysis.estimates.figures import as_json
from mrvcore.analysis.estimates.result import analyse
from mrvcore.analysis.request import Covariate, Request, campaigns_of
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.reader import Source
from mrvcore.simulation import make_population, simulate


def compare(what, small, large):
    figure = f"{small:.3g} s, then {large:.3g} s: {large / small:.1f} times"
    report(what, figure, "12 times", large <= 12 * small)


def replicates():
    population, times, peaks = make_population(900, 0.3), [], []
    simulate(population, [5])
    for count in (100_000, 1_000_000):
        work = partial(simulate, population, [10, 40, 160, 640], replicates=count)
        times.append(seconds(work, 3))
        tracemalloc.start()
        work()
        peaks.append(tracemalloc.get_traced_memory()[1] / MB)
        tracemalloc.stop()
    compare("100,000 and 1,000,000 replicates", *times)
    report("Their peak allocation", f"{peaks[0]:.0f} MB, then {peaks[1]:.0f} MB")


def estimate_from(path):
    samples = campaigns_of([Source(InputFile.at(str(path)))])
    as_json(analyse(Request.of(samples, target="soc", covariates=(Covariate("ndvi", 0.5),))))


def rows(folder):
    rng, times, peaks = np.random.default_rng(1), [], []
    for count in (100_000, 1_000_000):
        ndvi, path = rng.uniform(0.1, 0.9, count).round(4), Path(folder, f"{count}.csv")
        soc = (30 + 60 * ndvi + rng.normal(0, 5, count)).round(2)
        names = [f"P{k}" for k in range(count)]
        pd.DataFrame({"point": names, "soc": soc, "ndvi": ndvi}).to_csv(path, index=False)
        times.append(seconds(partial(estimate_from, path), 3))
        peaks.append(command("estimate", path, "--target=soc", "--covariate=ndvi=0.5")[1])
    compare("100,000 and 1,000,000 rows", *times)
    report("The command's peak memory", f"{peaks[0]:.0f} MB, then {peaks[1]:.0f} MB")


def jackknife_seconds(strata, per_stratum, covariates):
    rng, labels = np.random.default_rng(1), np.repeat(np.arange(strata), per_stratum)
    x = rng.normal(size=(len(labels), covariates))
    soc, means = x.sum(axis=1) + rng.normal(size=len(x)), np.zeros((strata, covariates))

    def work():
        estimate(
            soc,
            covariates=x,
            population_means=dict(enumerate(means)),
            design=Design.stratified(labels, dict.fromkeys(range(strata), 1)),
            separate_slopes=True,
            se_method="jackknife",
        )

    return seconds(work, 9)


def models():
    """With separate slopes and the jackknife."""
    compare("50 and 500 strata of 20 samples", *(jackknife_seconds(h, 20, 2) for h in (50, 500)))
    for n in (500, 20_000):
        times = (jackknife_seconds(1, n, count) for count in (5, 50))
        compare(f"5 and 50 covariates on {n:,} samples", *times)


def run():
    replicates()
    models()
    with tempfile.TemporaryDirectory() as folder:
        rows(folder)
