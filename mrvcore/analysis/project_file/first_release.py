"""The results that release 0.1 gave, where its rules have since been corrected.

They are computed from a project's inputs and choices, never from its saved results. They serve
only to show that a figure in an old project file is the one that was written there.
"""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import pairwise
from pathlib import PurePath

from mrvcore.analysis.estimates.crediting import CreditClaim, claim
from mrvcore.analysis.estimates.figures import JsonObject, as_json
from mrvcore.analysis.estimates.fitting import FittedSample, fit_sample
from mrvcore.analysis.estimates.result import Analysis, analyse
from mrvcore.analysis.preparation.strata import LandDivision
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.analysis.request import ModelOptions, Request
from mrvcore.errors import InputError
from mrvcore.estimation import Estimate
from mrvcore.inputs.cells import YEAR
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.reader import Source
from mrvcore.standards import conditions
from mrvcore.standards.ledger import book
from mrvcore.standards.survey import Finding, admitted

_TOPICS = (  # of the conditions that it knew
    "Strata",
    "Samples in a stratum",
    "Control sites",
    "Strata of the controls",
    "Soil mass",
    "Depth",
    "Depth increments",
    "The map",
    "Re-measurement",
    "Precision",
    "Other",
)
_LONGEST_INTERVAL = 5  # years, under VM0042
_PRECISION_HORIZON = 10


def correction_of(path: str, analysis: Analysis) -> str:
    """The corrections since release 0.1 that bear on the figure at this path, as sentences."""
    if path == "years":
        return "The years now come from whole dates."
    if path.startswith("conditions.") or path.endswith("admitted"):
        return "The standard's conditions have been corrected."
    corrections = []
    if _was_restratified(analysis):
        corrections.append("Each independent campaign is now weighted by its own strata.")
    if analysis.prepared.project[0].selected_from:
        corrections.append("Rows selected across strata now have a domain's weights and area.")
    if _asks_for_jackknife(analysis):
        corrections.append(
            "The plain mean and the difference estimator now take the jackknife, as was asked."
        )
    is_of_periods = path.endswith("credits") or path.startswith(("campaigns.", "recommended"))
    if analysis.has_several_periods and is_of_periods:
        corrections.append("Each period is now estimated and credited on its own.")
    return " ".join(corrections)


def results_of_first_release(analysis: Analysis) -> JsonObject:
    """What `--json` printed in release 0.1 for the same request, as far as it can be told."""
    request = analysis.request
    if _was_restratified(analysis):
        request = _with_first_strata(analysis)
    whole = analysis.prepared.project[0].selected_from
    if whole:  # it spread the selected rows over the whole of their strata
        strata = _as_table(whole.strata, request.project[0].source.reading.where)
        sampling = replace(request.sampling, strata=strata)
        request = replace(request, sampling=sampling)
    if _asks_for_jackknife(analysis):
        options = {item.name: getattr(request.model, item.name) for item in fields(ModelOptions)}
        request = replace(request, model=_FirstModelOptions(**options))
    if request is not analysis.request:
        analysis = analyse(request, analysis.learn)
    return _results(analysis)


def _asks_for_jackknife(analysis: Analysis) -> bool:
    return analysis.request.model.se_method == "jackknife"


class _FirstModelOptions(ModelOptions):
    """It took the jackknife only where slopes were fitted."""

    @property
    def se_method_without_slopes(self) -> None:
        return None


def _was_restratified(analysis: Analysis) -> bool:
    return any(sample.is_restratified for sample in analysis.prepared.project)


def _with_first_strata(analysis: Analysis) -> Request:
    """It weighted every campaign by the first one's strata."""
    request = analysis.request
    strata = request.sampling.strata
    if strata is None and analysis.setting.strata:
        strata = _as_table(analysis.setting.strata)
    project = [replace(campaign, strata=strata) for campaign in request.project]
    return replace(request, campaigns=(*project, *request.control_campaigns))


def _as_table(strata: LandDivision, selection: Sequence[tuple[str, str]] = ()) -> Source:
    """A table of the strata's areas, which says that they are those of the selection."""
    selected = dict(selection)
    selected.pop("stratum", None)
    text = io.StringIO()
    heading = "area (ha)" if strata.in_hectares else "area"
    writer = csv.writer(text)
    writer.writerow(["stratum", heading, *selected])
    writer.writerows([*row, *selected.values()] for row in strata.areas.items())
    return Source(InputFile("strata.csv", text.getvalue().encode()))


class _FirstToLastAnalysis(Analysis):
    """It judged a series of campaigns by its first and its last alone."""

    @property
    def samples_with_periods(self) -> list[FittedSample]:
        return self.fitted

    @property
    def periods_lack_baseline(self) -> bool:
        return False

    @property
    def steps(self) -> list[Estimate | None]:
        if not (self.is_paired and self.has_several_periods):
            return super().steps
        levels = [campaign.fitted for campaign in self.campaigns]
        return [None, *(self._step(earlier, later) for earlier, later in pairwise(levels))]

    def _step(self, earlier: FittedSample, later: FittedSample) -> Estimate | None:
        """It took only the points of the whole change, and never a learned model."""
        before = earlier.sample.values
        changes = (later.sample.values - before).dropna()
        sample = replace(earlier.sample, values=changes, before=before[changes.index])
        try:
            return fit_sample(sample, self.request.model).fit_or_plain(self.recommended)
        except InputError:
            return None


def _results(analysis: Analysis) -> JsonObject:
    analysis = _FirstToLastAnalysis(*(getattr(analysis, item.name) for item in fields(Analysis)))
    results = as_json(analysis)
    if not analysis.is_change:
        return results
    years = [_year(visit) for visit in analysis.read.project]
    results["years"] = _years_between(years[0], years[-1])

    for estimator in analysis.estimates:
        credit_claim = claim(analysis, estimator)
        if credit_claim is None:
            continue
        findings = _findings(credit_claim, years)
        figures = results["estimates"][estimator]
        figures["credits"] = _credits(credit_claim)
        figures["admitted"] = admitted(findings)
        if estimator == analysis.recommended:
            results["admitted"] = admitted(findings)
            results["conditions"] = [
                {"topic": finding.condition.topic, "met": finding.met} for finding in findings
            ]
    return results


def _credits(credit_claim: CreditClaim) -> float | None:
    """It credited the change from the first campaign to the last, as one period."""
    if not credit_claim.area:
        return None
    change = credit_claim.change
    ledger = book(
        credit_claim.rule,
        change.mean,
        change.standard_error,
        change.df,
        area=credit_claim.area,
        buffer=credit_claim.ledger.buffer,
    )
    return float(ledger.credits.item())


# Dates


def _year(visit: Visit) -> float | None:
    """A typed date counted by its day. Any other was cut to its year."""
    campaign = visit.campaign
    if campaign.date and visit.when:
        return visit.when.year
    table = visit.sheet
    selecting_columns = [column for column, _ in campaign.source.reading.where]
    for column in filter(None, [propose(table, "time"), *selecting_columns]):
        cells = table.cells[table.column(column)]
        named = cells.iloc[:: max(len(cells) // 2000, 1)].str.extract(YEAR)[0]
        if named.notna().mean() > 0.5:
            years = sorted(map(int, named.dropna()))
            return years[len(years) // 2] if years[-1] - years[0] < 2 else None
    for name in (table.sheet or "", PurePath(campaign.source.file.name).stem):
        years_in_name = set(re.findall(YEAR, name))
        if len(years_in_name) == 1:
            return int(years_in_name.pop())
    return None


def _years_between(earlier: float | None, later: float | None) -> float | None:
    if earlier is None or later is None:
        return None
    years = round(later - earlier, 1)
    return years if years > 0 else None


# Conditions


def _findings(credit_claim: CreditClaim, years: list[float | None]) -> list[Finding]:
    answers = {
        conditions.INTERVAL: _is_remeasured_in_time(years),
        conditions.PRECISION: _is_precise(credit_claim.change, _years_between(years[0], years[-1])),
    }
    return [
        replace(finding, met=answers.get(finding.condition.topic, finding.met))
        for finding in credit_claim.findings
        if finding.condition.topic in _TOPICS
    ]


def _is_remeasured_in_time(years: list[float | None]) -> bool | None:
    gaps = [_years_between(earlier, later) for earlier, later in pairwise(years)]
    longest = max(filter(None, gaps)) if all(gaps) else _years_between(years[0], years[-1])
    if longest is None:
        return None
    return longest <= _LONGEST_INTERVAL


def _is_precise(change: Estimate, years: float | None) -> bool | None:
    """It held every measured change to VM0042's floor on the planned n."""
    if change.mean <= 0:
        return False
    half_width = float(conditions.half_width(change.standard_error, change.df))
    if years is None:
        return True if half_width <= change.mean else None
    return bool(half_width <= change.mean * max(_PRECISION_HORIZON / years, 1))
