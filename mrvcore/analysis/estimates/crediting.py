"""What a standard makes of a measured change: its conditions, and the ledger of its periods."""

from dataclasses import dataclass, replace

from mrvcore.analysis.estimates.fitting import FittedSample
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.preparation.clusters import has_patches
from mrvcore.analysis.request import CreditingOptions
from mrvcore.estimation import Estimate
from mrvcore.inputs.tables.proposals import propose
from mrvcore.standards import conditions
from mrvcore.standards.ledger import Ledger, book
from mrvcore.standards.rule import Rule
from mrvcore.standards.rules import RULES
from mrvcore.standards.survey import Finding, Survey, admitted


@dataclass(frozen=True, eq=False)
class CreditClaim:
    """One estimator's result under one standard. Its credits are earned only if it is admitted."""

    rule: Rule
    findings: tuple[Finding, ...]
    area: float | None  # ha; without it, the ledger is that of one hectare
    change: Estimate  # t C/ha, from the first campaign to the last
    ledger: Ledger  # with an entry for each period
    lacks_baseline: bool  # there are control sites, but the periods are not net of them

    @property
    def admitted(self) -> bool | None:
        return admitted(self.findings)

    @property
    def failures(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.met is False]

    @property
    def unknowns(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.met is None]

    @property
    def credits(self) -> float | None:
        """The total that the ledger issues, in t CO2e."""
        if not self.area:
            return None
        return float(self.ledger.total_issued)

    @property
    def shortfall(self) -> float | None:
        """The loss that is still to be made good after the last period, in t CO2e."""
        if not self.area:
            return None
        return float(self.ledger.shortfall)

    @property
    def ends_in_loss(self) -> bool:
        return bool(self.ledger.shortfall > 0)

    # These take the change from the first campaign to the last as if it were one period.

    @property
    def deduction(self) -> float:
        return self._as_one_period().deduction.item()

    @property
    def is_loss(self) -> bool:
        return self.change.mean < 0

    @property
    def loss_per_hectare(self) -> float:
        """A loss as the standard counts it, in t C/ha and above zero."""
        change = self.change
        return -float(self.rule.counted_loss(change.mean, change.standard_error, change.df))

    @property
    def loss(self) -> float | None:
        """That loss in t CO2e. None for a gain, or without an area."""
        if not (self.is_loss and self.area):
            return None
        return self._as_one_period().losses.item()

    def _as_one_period(self) -> Ledger:
        return _book(self.rule, [self.change], self.area, self.ledger.buffer)


def claim(analysis: Analysis, estimator: str | None = None) -> CreditClaim | None:
    """Book the periods by this estimator, or by the recommended one.

    There is no claim unless the result is a change in a stock of carbon.
    """
    if not (analysis.is_change and analysis.read.scale.is_stock):
        return None
    estimator = estimator or analysis.recommended
    options = analysis.request.crediting
    rule = RULES[options.rule]
    findings = rule.assess(_survey(analysis, estimator, options.control_sites))
    if analysis.periods_lack_baseline:
        findings = tuple(_without_baseline(finding) for finding in findings)
    changes = [period.comparison.net(estimator) for period in analysis.periods]
    ledger = _book(rule, changes, analysis.area, withheld_share(options))
    return CreditClaim(
        rule=rule,
        findings=findings,
        area=analysis.area,
        change=analysis.estimates[estimator],
        ledger=ledger,
        lacks_baseline=analysis.periods_lack_baseline,
    )


def permanence_discount(options: CreditingOptions) -> float:
    """The share of the credits that a promise of few years' permanence costs."""
    return RULES[options.rule].permanence_discounts.get(options.permanence, 0.0)


def withheld_share(options: CreditingOptions) -> float:
    """The buffer, which is the standard's usual one unless given, plus the permanence discount."""
    buffer = options.buffer
    if buffer is None:
        buffer = RULES[options.rule].usual_buffer or 0.0
    return min(buffer + permanence_discount(options), 1.0)


def _book(rule: Rule, changes: list[Estimate], area: float | None, buffer: float) -> Ledger:
    means = [change.mean for change in changes]
    standard_errors = [change.standard_error for change in changes]
    df = [change.df for change in changes]
    return book(rule, means, standard_errors, df, area=area or 1.0, buffer=buffer)


def _without_baseline(finding: Finding) -> Finding:
    """A standard that demands control sites demands them in every period that it credits."""
    if finding.condition.topic != conditions.CONTROLS:
        return finding
    fact = "only the first and the last campaign have them, so the periods lack a baseline"
    return replace(finding, met=False, fact=fact)


def _survey(analysis: Analysis, estimator: str, stated_sites: int | None) -> Survey:
    """The facts that the standard's conditions ask after."""
    read = analysis.read
    change = analysis.estimates[estimator]
    samples = analysis.samples_with_periods
    project = [fitted for fitted in samples if not fitted.sample.is_control]
    controls = [fitted for fitted in samples if fitted.sample.is_control]
    controls_have_strata = all(fitted.sample.labels is not None for fitted in controls)
    return Survey(
        strata=min(fitted.stratum_count for fitted in project),
        fewest_in_stratum=min(int(fitted.design.counts.min()) for fitted in project),
        draws_fields=any(fitted.has_shared_clusters for fitted in project),
        stratified_in_fields=_stratified_in_fields(project),
        has_controls=bool(controls),
        control_sites=_control_sites(controls, stated_sites),
        controls_in_strata=analysis.setting.strata is not None and controls_have_strata,
        starting_carbon=analysis.prepared.starting_carbon,
        equivalent_mass=read.by_mass,
        covers_densest=read.covers_densest,
        depth=read.depth,
        core_depth=read.core_depth,
        increments=read.increments,
        years=read.years,
        longest_interval=read.longest_interval,
        season_gap=read.season_gap,
        model_assisted=estimator != "hte",
        change=change.mean,
        standard_error=change.standard_error,
        df=change.df,
    )


def _stratified_in_fields(project: list[FittedSample]) -> bool | None:
    """True if the tables show it. Without a column of patches it is unknown, and never false."""
    for fitted in project:
        sample = fitted.sample
        if sample.clusters and not has_patches(sample.table, sample.clusters, sample.values.index):
            return None
    return True


def _control_sites(controls: list[FittedSample], stated_sites: int | None) -> int | None:
    """The sites that the error rests on; or else the number stated, or named in a column."""
    if not controls:
        return None
    first = controls[0]
    if first.sample.clusters:
        return min(fitted.units for fitted in controls if fitted.sample.clusters)
    if stated_sites:
        return min(stated_sites, first.n)
    column = propose(first.sample.table, "site")
    if column is None:
        return None
    return int(first.sample.table.labels(column).nunique())
