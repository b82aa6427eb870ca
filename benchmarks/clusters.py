"""The jackknife by fields, on ten times as many of them, in processor time."""

import time
from functools import partial
from timeit import repeat

import numpy as np

from benchmarks.measure import report
from mrvcore import Design, estimate


def jackknife(z, x, fields, strata):
    design = Design.stratified(fields % strata, dict.fromkeys(range(strata), 1), clusters=fields)
    return estimate(z, covariates=x, population_means=[0, 0], design=design, se_method="jackknife")


def run():
    rng = np.random.default_rng(1)
    for strata in (1, 30):
        times = []
        for count in (900, 9000):
            fields = np.repeat(np.arange(count), rng.integers(2, 8, count))
            x = rng.normal(size=(len(fields), 2))
            z = x.sum(axis=1) + rng.normal(size=count)[fields] + rng.normal(size=len(fields))
            work = partial(jackknife, z, x, fields, strata)
            times.append(np.median(repeat(work, timer=time.thread_time, number=1, repeat=15)))
        small, large = times
        figure = f"{1000 * small:.0f} ms, then {1000 * large:.0f} ms: {large / small:.1f} times"
        report(f"900, then 9,000 fields in {strata} strata", figure, "12", large <= 12 * small)
