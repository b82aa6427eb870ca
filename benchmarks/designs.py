"""A stratified simulation against a simple random one of the same size."""

from functools import partial
from statistics import median

from benchmarks.measure import report, seconds
from mrvcore.simulation import make_population, simulate

SIZES = ((40, 100_000), (100, 10_000), (640, 100_000))  # n and replicates


def run():
    population = make_population(900, 0.3)
    for sampling in ("map-strata", "compact"):
        for n, replicates in SIZES:
            simple = partial(simulate, population, [n], replicates=replicates)
            stratified = partial(simple, sampling=sampling)
            simple(), simulate(population, [n], sampling="map-strata", replicates=2)
            first = seconds(stratified)
            pairs = [(seconds(simple), seconds(stratified)) for _ in range(21)]
            base, time = (median(column) for column in zip(*pairs, strict=True))
            figure = f"{1000 * time:.0f} ms against {1000 * base:.0f} ms: {time / base:.2f} times"
            figure += f" (the first run, which cuts the strata, {1000 * first:.0f} ms)"
            report(f"{sampling}, n = {n}, {replicates:,} replicates", figure, "2", time <= 2 * base)
