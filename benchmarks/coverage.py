"""The coverage of farms' and two-phase intervals on Gaussian fields, for docs/method.md."""

import numpy as np

from benchmarks.measure import report
from mrvcore import Design, FirstPhase, estimate, estimate_parts, predict_parts
from mrvcore.simulation import make_population
from mrvcore.wording import simulated_share

FARMS, SCANS = 12, 400


def covers(result, truth):
    return abs(result.mean - truth) <= result.margin()


def judge(what, campaigns, target=0.94):
    """Each campaign is a list of intervals that held the truth or not."""
    held, counts = np.array([(sum(each), len(each)) for each in campaigns]).T
    share = held.sum() / counts.sum()
    error = np.linalg.norm(held - share * counts) / counts.sum()
    report(what, simulated_share(share, error), target and "94 %", target and share >= target)


def farm_campaign(table, farm_of, cells, estimator, mapped=True):
    truths, means = (np.bincount(farm_of, table[:, j]) / np.bincount(farm_of) for j in (0, 1))
    model = {"covariates": table[cells, 1], "population_means": dict(enumerate(means))}
    results = estimator(table[cells, 0], farm_of[cells], **model if mapped else {})
    estimates = {name: getattr(part, "estimate", part) for name, part in results.items()}
    return [covers(one, truths[int(name)]) for name, one in estimates.items() if one]


def farms():
    """Twelve blocks of a field, and a new field for every hundred campaigns."""
    rng, (north, east) = np.random.default_rng(1), np.divmod(np.arange(256**2), 256)
    farm_of = north * 3 // 256 * 4 + east // 64
    members = [np.flatnonzero(farm_of == farm) for farm in range(FARMS)]
    results = {}
    for seed in range(20):
        table = make_population(900, 0.5, range_delta=60, seed=seed).table
        for _ in range(100):
            six = np.concatenate([rng.choice(cells, 6) for cells in members])
            scattered = rng.integers(len(table), size=6 * FARMS)
            for what, arguments in {
                "Six samples on each farm": (six, estimate_parts),
                "Six on average": (scattered, estimate_parts),
                "Six on average, no map": (scattered, estimate_parts, False),
                "Model-based, two on average": (scattered[: 2 * FARMS], predict_parts),
            }.items():
                results.setdefault(what, []).append(farm_campaign(table, farm_of, *arguments))
    for what, campaigns in results.items():
        judge(what, campaigns, None if what.startswith("Model") else 0.94)


def two_phases(n, strata):
    table, rng = make_population(900, 0.6).table, np.random.default_rng(1)
    labels, size = np.arange(SCANS) % strata, len(table) // strata
    design, campaigns = Design.stratified(labels[:n], dict.fromkeys(range(strata), 1)), []
    for _ in range(10_000):
        z, x = table[size * labels + rng.integers(size, size=SCANS), :2].T
        fit = estimate(
            z[:n], covariates=x[:n], population=FirstPhase(x, strata=labels), design=design
        )
        campaigns.append([covers(fit, 0)])
    judge(f"{SCANS} scans and {n} lab samples in {strata} strata", campaigns)


def run():
    farms()
    for n, strata in ((40, 1), (80, 1), (80, 4)):
        two_phases(n, strata)
