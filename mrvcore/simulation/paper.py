"""The simulation study of Awad and Scharwächter, and its headline figures beside ours."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from statistics import fmean

from mrvcore.estimation.theory import QUANTILES, variance_ratio
from mrvcore.simulation.diagnostics import Performance
from mrvcore.simulation.engine import simulate
from mrvcore.simulation.population import make_population
from mrvcore.simulation.replicates import independent_seeds
from mrvcore.simulation.trust import TOLERANCE
from mrvcore.wording import percent, simulated_share

VARIANCES = (100, 500, 900, 1300, 1700, 2100)
SIZES: tuple[int, ...] = (5, 10, 20, 40, 80, 160, 320, 640, 1280, 2560, 5120)
R2, REPLICATES = 0.3, 10_000


@dataclass(frozen=True)
class Study:
    rows: list[Performance]
    smallest: dict[str, list[Performance]]  # the draws at n = 5, under each quantile


@dataclass(frozen=True)
class Headline:
    figure: str
    paper: str
    computed: str
    explanation: str


def run_study(
    *,
    seed: int = 1,
    se_method: str = "g-weight",
    quantile: str = "t",
    threads: int | None = None,
    progress: Callable[[float], object] = lambda share: None,
) -> Study:
    """All 198 scenarios. Each variance has its own field, and each sample size its own draws."""
    study = Study([], {name: [] for name in QUANTILES})
    seeds = independent_seeds(seed, len(VARIANCES))
    builder = ThreadPoolExecutor(1)  # the later fields are made while Numba loads
    fields = builder.map(lambda own, seed: make_population(own, R2, seed=seed), VARIANCES, seeds)
    builder.shutdown(wait=False)
    for done, (population, own_seed) in enumerate(zip(fields, seeds, strict=True), start=1):
        runs = [(study.rows, SIZES, quantile)]
        runs += [(study.smallest[name], SIZES[:1], name) for name in QUANTILES]
        for rows, sizes, name in runs:
            rows += simulate(
                population,
                sizes,
                replicates=REPLICATES,
                seed=own_seed,
                se_method=se_method,
                quantile=name,
                threads=threads,
            )
        progress(done / len(VARIANCES))
    return study


@dataclass(frozen=True)
class Claim:
    claim: str
    holds: bool
    evidence: str


def claims(study: Study) -> list[Claim]:
    """The paper's three findings, held against this run."""
    worst = max(abs(row.bias) / math.sqrt(row.mc_variance) for row in study.rows)
    coverage, _ = _pooled(_of(study.rows, "SRE-corr", 40), "coverage")
    honest = abs(coverage - 0.95) <= TOLERANCE
    gain = 1 - _large_sample_ratio(study.rows)
    return [
        Claim(
            "Using a map is right on average, even a useless map",
            worst < 0.05,  # five times the Monte Carlo error of one scenario
            f"No scenario is off by more than {percent(worst, 1)} of its typical miss",
        ),
        Claim(
            "Its error bars are honest from 40 samples",
            honest,
            f"With 40, {percent(coverage, 1)} of the 95 % intervals hold the truth"
            + f", which is over {100 * TOLERANCE:g} points off" * (not honest),
        ),
        Claim(
            f"A map with r² = {R2} takes {percent(R2)} off the variance",
            abs(gain - R2) <= 0.02,
            f"Above 40 samples it takes off {percent(gain, 1)}",
        ),
    ]


def summary(study: Study) -> str:
    if failed := [claim for claim in claims(study) if not claim.holds]:
        return f"Not wholly, with these settings. {'. '.join(c.evidence for c in failed)}."
    gain = 1 - _large_sample_ratio(study.rows)
    return (
        "Yes. Run afresh, an estimate that uses a map is right on average, and its error bars are "
        f"honest from 40 samples. The map takes {percent(gain)} off the variance, which is "
        f"{percent(1 - math.sqrt(1 - gain))} off the margin of error."
    )


def headlines(study: Study) -> list[Headline]:
    """Each headline figure of the paper beside this run's. Figures average the six variances."""
    return [*_bias(study.rows), *_coverage(study), *_gain(study.rows)]


def _of(rows: list[Performance], estimator: str, n: int) -> list[Performance]:
    return [row for row in rows if (row.estimator, row.n) == (estimator, n)]


def _pooled(rows: list[Performance], measure: str) -> tuple[float, float]:
    """The mean of a measure over independent runs, and its Monte Carlo error."""
    errors = [getattr(row, f"{measure}_mcse") for row in rows]
    return fmean(getattr(row, measure) for row in rows), math.hypot(*errors) / len(rows)


def _large_sample_ratio(rows: list[Performance]) -> float:
    return fmean(row.variance_ratio for row in rows if row.estimator == "SRE-corr" and row.n > 40)


def _bias(rows: list[Performance]) -> list[Headline]:
    rejected = [row for row in rows if row.p_value < 0.05]
    at_highest = sum(row.variance == VARIANCES[-1] for row in rejected)
    return [
        Headline(
            "t tests that find a bias",
            "11 of 198",
            f"{len(rejected)} of {len(rows)}",
            "About 10 are expected by chance. The estimators share their draws, so false alarms "
            "come in twos and threes and the count swings widely with the seed.",
        ),
        Headline(
            "Of those, at the highest variance",
            "8 of 11",
            f"{at_highest} of {len(rejected)}",
            "The paper reads a pattern here. Variance scales a bias and its error alike, so it "
            "cannot move a t test: the cluster is chance or a trait of that one field.",
        ),
    ]


def _coverage(study: Study) -> list[Headline]:
    def coverage(rows: list[Performance], estimator: str, n: int) -> str:
        return simulated_share(*_pooled(_of(rows, estimator, n), "coverage"))

    def both_quantiles(estimator: str) -> str:
        return "; ".join(
            f"{coverage(rows, estimator, 5)} with {name}" for name, rows in study.smallest.items()
        )

    large = [row.coverage for row in study.rows if row.n > 40]
    return [
        Headline(
            "Regression coverage at n = 5",
            "73 %",
            both_quantiles("SRE-corr"),
            "The paper's equation 12 has a t quantile, but its figure is what the g-weight "
            "error gives with a normal quantile. That is probably what was run.",
        ),
        Headline(
            "Plain mean's coverage at n = 5",
            "below 95 %",
            both_quantiles("HTE"),
            "On a Gaussian population the t interval is exact. Only a normal quantile falls short.",
        ),
        Headline(
            "Regression coverage at n = 40",
            "about 94 %",
            coverage(study.rows, "SRE-corr", 40),
            "This holds for bell-shaped stocks. Skewed ones need more samples.",
        ),
        Headline(
            "Coverage above n = 40",
            "95 ± 1 %",
            f"{percent(min(large), 1)} to {percent(max(large), 1)}",
            f"The range of {len(large)} scenarios, each with a Monte Carlo error of 0.2 points.",
        ),
    ]


def _gain(rows: list[Performance]) -> list[Headline]:
    (mapped,), (plain,) = (
        [row for row in _of(rows, name, 1280) if row.variance == VARIANCES[-1]]
        for name in ("SRE-corr", "HTE")
    )
    ratio = _large_sample_ratio(rows)
    useless, error = _pooled(_of(rows, "SRE-uncorr", 40), "variance_ratio")
    return [
        Headline(
            "Variance ratio at variance 2,100 and n = 1,280",
            "1.152 / 1.671 = 0.69",
            f"{mapped.mc_variance:.3f} / {plain.mc_variance:.3f} = "
            f"{mapped.variance_ratio:.2f} ± {mapped.variance_ratio_mcse:.2f}",
            "The paper calls this ratio the precision gain. Lower is better; theory gives 0.70.",
        ),
        Headline(
            "Less uncertainty at r² = 0.3",
            "30 %",
            f"{percent(1 - ratio)} of variance; {percent(1 - math.sqrt(ratio))} of standard error",
            "The paper's figure is variance. Margins and deductions follow the standard error.",
        ),
        Headline(
            "Variance ratio of a useless map at n = 40",
            "no relevant difference from 1",
            f"{useless:.3f} ± {error:.3f}",
            f"Fitting a slope has a small price: theory gives {variance_ratio(0, 40):.3f}.",
        ),
    ]
