"""The paper's study: the engine and the whole command, against NumPy and against R."""

import shutil
import subprocess
from pathlib import Path

import numpy as np

from benchmarks.measure import command, report, seconds
from mrvcore.simulation import make_population, simulate
from mrvcore.simulation.studies.paper import R2, REPLICATES, SIZES, VARIANCES

_DRAWS_IN_CACHE = 50_000


def with_numpy(population, rng):
    """The same three estimates and their variances, vectorised on one thread."""
    stock, *maps = np.ascontiguousarray(population.table.T)
    for n in SIZES:
        rows = _DRAWS_IN_CACHE // n
        for first in range(0, REPLICATES, rows):
            cells = rng.integers(len(stock), size=(min(rows, REPLICATES - first), n))
            z = stock.take(cells)
            plain = z.mean(axis=1)
            z -= plain[:, None]
            yield plain, np.vecdot(z, z) / (n * (n - 1))
            for x in (values.take(cells) for values in maps):
                centre = x.mean(axis=1)
                x -= centre[:, None]
                squares = np.vecdot(x, x)
                slope = np.vecdot(x, z) / squares
                terms = (z - slope[:, None] * x) * (1 / n - (centre / squares)[:, None] * x)
                yield plain - slope * centre, np.vecdot(terms, terms)


def run():
    fields = [make_population(variance, R2, seed=k) for k, variance in enumerate(VARIANCES)]

    def baseline():
        for population in fields:
            for _ in with_numpy(population, np.random.default_rng(1)):
                pass

    def engine():
        for seed, population in enumerate(fields):
            simulate(population, SIZES, replicates=REPLICATES, seed=seed)

    command("paper")  # the first run compiles the kernels
    engine()
    # Taking turns spreads a busy machine's moods over all three.
    rounds = [(seconds(baseline), seconds(engine, 3), *command("paper")) for _ in range(5)]
    slow, fast, whole, memory = np.median(rounds, axis=0)
    report("NumPy baseline", f"{slow:.1f} s")
    report("Engine", f"{fast:.2f} s, {slow / fast:.1f} times faster", "15 times", slow / fast >= 15)
    figure = f"{whole:.2f} s, {slow / whole:.1f} times faster, {memory:.0f} MB"
    report("mrvcore paper", figure, "4 times, 500 MB", slow / whole >= 4 and memory < 500)
    with_r(fast)


def with_r(engine_seconds, replicates=20):
    script = Path(__file__).with_name("survey_slice.R")
    line = ["Rscript", script, str(replicates), *map(str, SIZES)]
    done = shutil.which("Rscript") and subprocess.run(line, capture_output=True, check=False)
    if not done or done.returncode:
        report("R survey", "not timed: it needs R and its survey package")
        return
    part = float(done.stdout)
    whole = part * REPLICATES * len(VARIANCES) / replicates
    figure = f"{part:.1f} s for {replicates} replicates of each n, so {whole / 3600:.1f} h in all"
    report("R survey", f"{figure}: {whole / engine_seconds:,.0f} times the engine")
