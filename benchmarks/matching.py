"""How often a learner's check of the area's rows fires. docs/learners.md has the results."""

import numpy as np

from benchmarks.measure import report
from mrvcore import Design
from mrvcore.estimation.area import Area
from mrvcore.learning.matching import mismatch

CELLS, REPLICATES = 2000, 1000
MAPS = {
    "uniform": lambda rng: rng.uniform(size=(CELLS, 1)),
    "lognormal": lambda rng: rng.lognormal(0, 1.5, (CELLS, 1)),
    "a class on 2 % of the land": lambda rng: 1.0 * (rng.random((CELLS, 1)) < 0.02),
    "five correlated bands": lambda rng: rng.normal(size=(CELLS, 5)) + rng.normal(size=(CELLS, 1)),
}
DESIGNS = ("simple", "unequal chances", "two phases")


def alarms(cells, n, design="simple", rows=None, replicates=REPLICATES):
    """How many samples of `cells` fail the check against `rows`: the cells, unless given."""
    rng, count = np.random.default_rng(1), 0
    rows, names = cells if rows is None else rows, list(map(str, range(cells.shape[1])))
    chances = 1 + 4.0 * (cells[:, 0] > np.median(cells[:, 0])) * (design == "unequal chances")
    for _ in range(replicates):
        drawn = rng.choice(len(cells), n, p=chances / chances.sum())
        known = rows[rng.integers(len(rows), size=2 * n)] if design == "two phases" else rows
        equal, weights = np.full(len(known), 1 / len(known)), 1 / chances[drawn]
        area = Area(known, equal, np.zeros(len(known), int), None, design == "two phases")
        count += bool(
            mismatch(cells[drawn], Design.weighted(weights), area, names, only_means=False)
        )
    return count


def run():
    rng = np.random.default_rng(0)
    for name, draw in MAPS.items():
        cells = draw(rng)
        counts = [alarms(cells, n, design) for design in DESIGNS for n in (40, 160)]
        tried = len(counts) * REPLICATES
        figure = f"{sum(counts)} in {tried:,}, and at most {max(counts)} in {REPLICATES:,}"
        report(f"False alarms, {name}", figure, "1 %", max(counts) <= 0.01 * REPLICATES)
    cells = MAPS["uniform"](rng)
    for merged in (4, 2):
        coarse = cells.reshape(-1, merged).mean(1, keepdims=True)
        caught = [alarms(cells, n, rows=coarse) / REPLICATES for n in (40, 80, 160)]
        shares = ", ".join(f"{share:.1%}" for share in caught)
        print(f"Rows that average {merged} cells are caught at n = 40, 80 and 160: {shares}")
