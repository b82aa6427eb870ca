"""The formulas that one analysis used, as the page and the report state them."""

from mrvcore.analysis.estimates.crediting import claim
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.explain.analysis.learners import learner_record

_ESTIMATOR = (
    "Estimate = Σ w g z, with values z and design weights w that sum to 1.",
    "g = A T⁻¹ a and T = A′ diag(w) A. The columns A are an intercept per stratum and the "
    "covariates; a holds their population means. For the plain mean, g = 1.",
    "Residuals e = z − A b, with b = T⁻¹ A′ diag(w) z. df = n − the number of columns. "
    "Intervals use Student's t.",
)
_VARIANTS = {
    "residual": "Residual variance: Σ_h n_h/(n_h − 1) Σ (u − ū_h)², with u = w e.",
    "g-weight": "g-weight variance: Σ (w g e)².",
    "linearized": "Linearized variance: Σ_h n_h/(n_h − 1) Σ (u − ū_h)², with u = w g e.",
    "jackknife": "Jackknife variance: Σ_h (n_h − 1)/n_h Σ (estimate without point k − estimate)².",
    "heteroscedastic": "Growing scatter: the same fit, with w/x in place of w in T and b.",
    "ratio": "Ratio estimator: the covariate's population mean × Σ w z / Σ w x.",
    "difference": "Difference estimator: the map's population mean + Σ w (z − x).",
}
_CLUSTERS = (
    "Clusters: each drawn field or control site is one unit. Its points' u are summed before the "
    "variance is taken, the jackknife drops it whole, and n_h and df count clusters. Clusters "
    "weigh alike within a stratum, unless their areas or the points' weights are given."
)
_STOCK = "A core's stock is Σ carbon × bulk density × thickness × (1 − coarse share)."
_MASS = (
    "Equivalent soil mass: a monotone spline of cumulative carbon on cumulative soil mass, read at "
    "the reference mass."
)
_PHASES = (
    "Two phases: a is the first phase's means, and the variance of its mean prediction is added."
)
_SKEW = (
    "Skew-aware interval: with the jackknife's centred terms u, a = Σu³/(Σu²)^1.5 and "
    "c = a (2t² + 1)/6. It reaches t jackknife errors each way, and |c| more on the side of c's "
    "sign. Deductions use the standard error, and not the interval."
)
_MIXED = (
    "Model-based figures: the best linear unbiased prediction under a random intercept for each "
    "part, by REML, with its error averaged over the plausible ratios of the two variances."
)
_DOMAINS = (
    "Parts: one fit with an intercept for each part and common slopes. A part's estimate is the "
    "prediction at its own means, with the jackknife's error, and df = its samples − 1."
)
_PAIRED = "Paired change: z is after less before, at each revisited point."
_INDEPENDENT = "Independent samples: means subtract, variances add, Welch-Satterthwaite df."
_ONE_PERIOD = "Credits = area × change × 44/12 × (1 − deduction) × (1 − buffer)."
_LEDGER = (
    "A period books area × change × 44/12 × (1 − deduction) for a gain. The running total adds "
    "these up, less the losses. Credits issued = (1 − buffer) × the rise of the running total "
    "above its highest earlier level, and above zero."
)


def formulas(analysis: Analysis) -> list[str]:
    used = set(analysis.estimates)
    for fitted in analysis.fitted:
        used.update(fit.se_method for fit in fitted.fits.values())
    variants = [text for name, text in _VARIANTS.items() if name in used]

    from_lab_sheet = analysis.request.measurement.lab is not None
    applies = {
        _CLUSTERS: analysis.clusters or analysis.control_clusters,
        _STOCK: from_lab_sheet,
        _MASS: from_lab_sheet and analysis.read.by_mass,
        _PHASES: analysis.request.sampling.two_phase,
        _DOMAINS: analysis.domains,
        _MIXED: analysis.domains and analysis.domains.has_predictions,
        _SKEW: analysis.wants_skew_aware or analysis.skew_aware_too(analysis.best),
        _PAIRED: analysis.is_paired,
        _INDEPENDENT: len(analysis.fitted) > 1,
    }
    special_cases = [text for text in applies if applies[text]]
    return [
        *_ESTIMATOR,
        *variants,
        *special_cases,
        *learner_record(analysis),
        *_crediting(analysis),
    ]


def _crediting(analysis: Analysis) -> list[str]:
    credit_claim = claim(analysis)
    if credit_claim is None:
        return []
    rule = credit_claim.rule
    lines = [f"Deduction = {rule.formula}, between 0 and 1. Source: {rule.source}"]
    if not analysis.has_several_periods:
        return [*lines, _ONE_PERIOD]
    loss = "change"
    if rule.enlarges_losses:
        loss = f"(change − t({rule.quantile:.3g}) × SE)"
    return [*lines, _LEDGER, f"A period with a loss books area × {loss} × 44/12."]
