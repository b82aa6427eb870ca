"""What it costs that points share their fields or sites: the design effect, in words."""

from mrvcore.analysis.estimates.fitting import FittedSample
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.wording import counted

# With fewer clusters, a 95 % interval reaches over 15 % further than with very many.
_FEW_CLUSTERS = 10


def about_clusters(analysis: Analysis) -> list[str]:
    """One remark for the project and one for the controls, each about its latest sample."""
    remarks = []
    for samples in (analysis.project, analysis.controls):
        if not samples or not samples[-1].has_shared_clusters:
            continue
        opening = "In the last campaign, your" if len(samples) > 1 else "Your"
        remarks.append(f"{opening} {_worth(samples[-1])}")
    return remarks


def _worth(fitted: FittedSample) -> str:
    noun = fitted.sample.cluster_noun
    point = "point"
    within = "in"
    if fitted.sample.is_control:
        point = "control point"
        within = "on"
    points = f"{counted(fitted.n, point)} {within} {counted(fitted.units, noun)}"
    effect = fitted.design_effect

    if effect > 1:
        same_strata = " in the same strata" if fitted.stratum_count > 1 else ""
        text = (
            f"{points} are worth {fitted.n / effect:,.0f} independent ones{same_strata}: a design "
            f"effect of {effect:.1f}. Points {within} one {noun} are alike, and the interval "
            f"allows for that. More {noun}s would narrow it faster than more points {within} each."
        )
    else:
        text = (
            f"{points} are worth at least as many independent ones: these {noun}s differ no more "
            "than their points would by chance."
        )
    clusters = fitted.sample.clusters
    if clusters and clusters.names_draws and not fitted.sample.is_control:
        text += " A field that was drawn twice counts as two."
    if fitted.units < _FEW_CLUSTERS:
        text += f" With so few {noun}s, that is a rough figure."
    return text
