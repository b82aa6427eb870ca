"""What a standard makes of a measured change: its conditions, the deduction, credits or a loss."""

from dataclasses import dataclass
from itertools import pairwise

from mrvcore.analysis.dates import years_between
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.inputs.tables.proposals import propose
from mrvcore.standards.ledger import book
from mrvcore.standards.rule import Rule
from mrvcore.standards.rules import RULES
from mrvcore.standards.survey import Finding, Survey, admitted
from mrvcore.wording import listing, money, rounded


@dataclass(frozen=True)
class Loss:
    """What a standard makes of a fall in the stock."""

    counted: float  # t C/ha, not above 0: the change as the standard books it
    sentence: str


def _loss(rule: Rule, change: float, standard_error: float, df: float) -> Loss:
    counted = float(rule.counted_loss(change, standard_error, df))
    lost = f"loss of {rounded(-change, standard_error)} t C/ha"
    if not rule.enlarges_losses:
        return Loss(counted, f"Under {rule.title} the {lost} is booked as measured.")
    return Loss(
        counted,
        f"{rule.title} enlarges a loss by its uncertainty, so the {lost} counts as "
        f"{rounded(-counted, standard_error)} ({rule.enlarges_losses}).",
    )


@dataclass(frozen=True)
class Claim:
    """For one estimator's result."""

    rule: Rule
    buffer: float
    findings: tuple[Finding, ...]
    deduction: float
    credits: float | None  # t CO2e, if every condition were met; none without an area
    loss: Loss | None
    lost: float | None  # t CO2e, as the standard books it

    @property
    def admitted(self) -> bool | None:
        return admitted(self.findings)

    @property
    def failures(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.met is False]

    @property
    def sentence(self) -> str:
        if self.loss:
            tonnes = f" That is {money(self.lost)} t CO2e." if self.lost else ""
            return f"This is a loss. {self.loss.sentence}{tonnes}"
        title = self.rule.title
        if self.failures:
            topics = listing(finding.condition.topic.lower() for finding in self.failures)
            return f"It earns no credits under {title}, whose conditions it fails on {topics}."
        if self.credits is None:
            return f"Credits under {title} need the area."
        unknown = [
            finding.condition.topic.lower() for finding in self.findings if finding.met is None
        ]
        proviso = (
            f", unless it fails a condition that is unknown here ({listing(unknown, most=3)})"
            * bool(unknown)
        )
        return f"It earns {money(self.credits)} credits under {title}{proviso}."


def claim(analysis: Analysis, estimator: str | None = None) -> Claim | None:
    """None unless the result is a change in a stock of carbon."""
    if not (analysis.request.is_change and analysis.read.scale.is_stock):
        return None
    estimator, choice, area = (
        estimator or analysis.recommended,
        analysis.request.crediting,
        analysis.area,
    )
    rule, change = RULES[choice.rule], analysis.estimates[estimator]
    buffer = (rule.usual_buffer or 0) if choice.buffer is None else choice.buffer
    figures = change.mean, change.standard_error, change.df
    deduction = float(rule.deduction(*figures))
    ledger = book(rule, *figures, area=area or 0, buffer=buffer)
    loss = _loss(rule, *figures) if change.mean < 0 else None
    return Claim(
        rule,
        buffer,
        rule.assess(_survey(analysis, estimator)),
        deduction,
        credits=area and ledger.credits.item(),
        loss=loss,
        lost=ledger.losses.item() if loss and area else None,
    )


def _survey(analysis: Analysis, estimator: str) -> Survey:
    read, change = analysis.read, analysis.estimates[estimator]
    stratified = analysis.setting.strata is not None
    later = read.project[-1].stocks
    return Survey(
        strata=min(len(fitted.design.groups) for fitted in analysis.project),
        fewest_in_stratum=min(int(fitted.design.counts.min()) for fitted in analysis.project),
        has_controls=bool(analysis.controls),
        control_sites=_control_sites(analysis),
        controls_in_strata=stratified
        and all(c.sample.labels is not None for c in analysis.controls),
        equivalent_mass=read.by_mass,
        depth=read.depth,
        increments=later.increments if later else analysis.request.measurement.increments,
        years=analysis.years,
        longest_interval=_longest_interval(analysis),
        model_assisted=estimator != "hte",
        change=change.mean,
        standard_error=change.standard_error,
        df=change.df,
    )


def _control_sites(analysis: Analysis) -> int | None:
    if not analysis.controls:
        return None
    first = analysis.controls[0]
    if stated := analysis.request.crediting.control_sites:
        return min(stated, first.n)
    column = propose(first.sample.table, "site")
    return int(first.sample.table.labels(column).nunique()) if column else None


def _longest_interval(analysis: Analysis) -> float | None:
    dates = [visit.when for visit in analysis.read.project]
    gaps = [years_between(*pair) for pair in pairwise(dates)]
    return max(filter(None, gaps)) if all(gaps) else None
