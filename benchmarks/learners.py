"""Each learner's coverage and variance, against the targets. docs/learners.md has the results."""

from benchmarks.measure import report
from mrvcore.learning import LEARNERS
from mrvcore.simulation import make_population, simulate
from mrvcore.wording import simulated_share

# The population's arguments, its n, and its share of a learner's replicates.
CASES = {
    "Gaussian": ({"r2": 0.3}, 160, 1),
    "Curved": ({"r2": 0.3, "shape": "curve"}, 160, 1),
    "Useless map": ({"r2": 0}, 80, 0.3),
}
SLOW = {"forest": 700, "network": 1000, "mixed": 3000}
QUICK_REPLICATES = 10_000


def measure(model, case, splits):
    arguments, n, share = CASES[case]
    replicates = round(share * SLOW[model]) if model in SLOW else QUICK_REPLICATES
    options = {"replicates": replicates, "splits": splits, "se_method": "jackknife"}
    _, line, _, row, naive = simulate(
        make_population(900, **arguments), [n], model=model, **options
    )
    what = f"{model}, {case}, {replicates:,} replicates of {splits} splits"
    coverage = simulated_share(row.coverage, row.coverage_mcse)
    figure = (
        f"covers {coverage} ({naive.coverage:.1%} without cross-fitting; the line "
        f"{line.coverage:.1%}), variance {row.variance_ratio:.3f} ± {row.variance_ratio_mcse:.3f} "
        f"(the line {line.variance_ratio:.3f})"
    )
    if case == "Useless map":
        report(what, figure, "variance 1.1", row.variance_ratio <= 1.1)
        return
    target, met = "coverage 93.5 %", row.coverage >= 0.935
    if model == "auto":
        most = 0.2 if case == "Curved" else 1.1 * line.variance_ratio
        target, met = f"{target} and variance {most:.2f}", met and row.variance_ratio <= most
    report(what, figure, target, met)


def run():
    for model in sorted(LEARNERS, key=lambda name: -SLOW.get(name, QUICK_REPLICATES)):
        for splits in (1,) if model in SLOW else (1, 5):
            for case in CASES:
                measure(model, case, splits)
