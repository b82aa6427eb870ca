"""The paper's findings and headline figures, each beside what a fresh run gives."""

import math
from dataclasses import dataclass
from statistics import fmean

from mrvcore.estimation.theory import variance_ratio
from mrvcore.simulation import Performance
from mrvcore.simulation.studies.paper import R2, VARIANCES, Study
from mrvcore.simulation.studies.safe_sizes import TOLERANCE
from mrvcore.wording import percent, simulated_share


@dataclass(frozen=True)
class PaperFigure:
    figure: str
    paper: str
    computed: str
    explanation: str


@dataclass(frozen=True)
class PaperClaim:
    claim: str
    holds: bool
    evidence: str


def claims(study: Study) -> list[PaperClaim]:
    """The paper's three findings, held against this run."""
    worst = max(abs(row.bias) / math.sqrt(row.mc_variance) for row in study.rows)
    coverage, _ = _pooled_coverage(_of(study.rows, "SRE-corr", 40))
    is_honest = abs(coverage - 0.95) <= TOLERANCE
    coverage_evidence = f"With 40, {percent(coverage, 1)} of the 95 % intervals hold the truth"
    if not is_honest:
        coverage_evidence += f", which is over {100 * TOLERANCE:g} points off"
    gain = 1 - _large_sample_ratio(study.rows)
    return [
        PaperClaim(
            "Using a map is right on average, even a useless map",
            worst < 0.05,  # five times the Monte Carlo error of one scenario
            f"No scenario is off by more than {percent(worst, 1)} of its typical miss",
        ),
        PaperClaim("Its error bars are honest from 40 samples", is_honest, coverage_evidence),
        PaperClaim(
            f"A map with r² = {R2} takes {percent(R2)} off the variance",
            abs(gain - R2) <= 0.02,
            f"Above 40 samples it takes off {percent(gain, 1)}",
        ),
    ]


def summary(study: Study) -> str:
    objections = [claim.evidence for claim in claims(study) if not claim.holds]
    if objections:
        return f"Not wholly, with these settings. {'. '.join(objections)}."
    gain = 1 - _large_sample_ratio(study.rows)
    return (
        "Yes. Run afresh, an estimate that uses a map is right on average, and its error bars are "
        f"honest from 40 samples. The map takes {percent(gain)} off the variance, which is "
        f"{percent(1 - math.sqrt(1 - gain))} off the margin of error."
    )


def headlines(study: Study) -> list[PaperFigure]:
    """Each headline figure of the paper beside this run's. Figures average the six variances."""
    return [*_bias(study.rows), *_coverage(study), *_gain(study.rows)]


def _of(rows: list[Performance], estimator: str, n: int) -> list[Performance]:
    return [row for row in rows if (row.estimator, row.n) == (estimator, n)]


def _pooled(figures: list[float], errors: list[float]) -> tuple[float, float]:
    """The mean of a figure over k independent runs, and its Monte Carlo error √(Σ error²) / k."""
    return fmean(figures), math.hypot(*errors) / len(errors)


def _pooled_coverage(rows: list[Performance]) -> tuple[float, float]:
    return _pooled([row.coverage for row in rows], [row.coverage_mcse for row in rows])


def _pooled_variance_ratio(rows: list[Performance]) -> tuple[float, float]:
    return _pooled([row.variance_ratio for row in rows], [row.variance_ratio_mcse for row in rows])


def _large_sample_ratio(rows: list[Performance]) -> float:
    return fmean(row.variance_ratio for row in rows if row.estimator == "SRE-corr" and row.n > 40)


def _bias(rows: list[Performance]) -> list[PaperFigure]:
    rejected = [row for row in rows if row.p_value < 0.05]
    at_highest = sum(row.variance == VARIANCES[-1] for row in rejected)
    return [
        PaperFigure(
            "t tests that find a bias",
            "11 of 198",
            f"{len(rejected)} of {len(rows)}",
            "About 10 are expected by chance. The estimators share their draws, so false alarms "
            "come in twos and threes and the count swings widely with the seed.",
        ),
        PaperFigure(
            "Of those, at the highest variance",
            "8 of 11",
            f"{at_highest} of {len(rejected)}",
            "The paper reads a pattern here. Variance scales a bias and its error alike, so it "
            "cannot move a t test: the cluster is chance or a trait of that one field.",
        ),
    ]


def _coverage(study: Study) -> list[PaperFigure]:
    def coverage(rows: list[Performance], estimator: str, n: int) -> str:
        return simulated_share(*_pooled_coverage(_of(rows, estimator, n)))

    def both_quantiles(estimator: str) -> str:
        return "; ".join(
            f"{coverage(rows, estimator, 5)} with {name}" for name, rows in study.smallest.items()
        )

    large = [row.coverage for row in study.rows if row.n > 40]
    return [
        PaperFigure(
            "Regression coverage at n = 5",
            "73 %",
            both_quantiles("SRE-corr"),
            "The paper's equation 12 has a t quantile, but its figure is what the g-weight "
            "error gives with a normal quantile. That is probably what was run.",
        ),
        PaperFigure(
            "Plain mean's coverage at n = 5",
            "below 95 %",
            both_quantiles("HTE"),
            "On a Gaussian population the t interval is exact. Only a normal quantile falls short.",
        ),
        PaperFigure(
            "Regression coverage at n = 40",
            "about 94 %",
            coverage(study.rows, "SRE-corr", 40),
            "This holds for bell-shaped stocks. Skewed ones need more samples.",
        ),
        PaperFigure(
            "Coverage above n = 40",
            "95 ± 1 %",
            f"{percent(min(large), 1)} to {percent(max(large), 1)}",
            f"The range of {len(large)} scenarios, each with a Monte Carlo error of 0.2 points.",
        ),
    ]


def _gain(rows: list[Performance]) -> list[PaperFigure]:
    at_highest_variance = [row for row in rows if row.variance == VARIANCES[-1]]
    (mapped,) = _of(at_highest_variance, "SRE-corr", 1280)
    (plain,) = _of(at_highest_variance, "HTE", 1280)
    ratio = _large_sample_ratio(rows)
    useless, error = _pooled_variance_ratio(_of(rows, "SRE-uncorr", 40))
    return [
        PaperFigure(
            "Variance ratio at variance 2,100 and n = 1,280",
            "1.152 / 1.671 = 0.69",
            f"{mapped.mc_variance:.3f} / {plain.mc_variance:.3f} = "
            f"{mapped.variance_ratio:.2f} ± {mapped.variance_ratio_mcse:.2f}",
            "The paper calls this ratio the precision gain. Lower is better; theory gives 0.70.",
        ),
        PaperFigure(
            "Less uncertainty at r² = 0.3",
            "30 %",
            f"{percent(1 - ratio)} of variance; {percent(1 - math.sqrt(ratio))} of standard error",
            "The paper's figure is variance. Margins and deductions follow the standard error.",
        ),
        PaperFigure(
            "Variance ratio of a useless map at n = 40",
            "no relevant difference from 1",
            f"{useless:.3f} ± {error:.3f}",
            f"Fitting a slope has a small price: theory gives {variance_ratio(0, 40):.3f}.",
        ),
    ]
