"""The charts of an analysis: its campaigns, its periods, its estimates, and the fit behind them."""

from dataclasses import replace

from mrvcore.analysis.estimates.crediting import claim
from mrvcore.analysis.estimates.fitting import FittedSample
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.charts.chart import Chart, axis, plain, series
from mrvcore.charts.estimates import correction_chart, error_bars, interval_chart, prediction_chart
from mrvcore.charts.ledger import ledger_chart
from mrvcore.explain.analysis.credits import issued_title
from mrvcore.explain.analysis.sentences import quantity_name
from mrvcore.learning import LearnedFit
from mrvcore.wording import level


def analysis_charts(analysis: Analysis) -> list[Chart]:
    charts = []
    if analysis.is_change:
        charts.append(_campaigns_chart(analysis))
    axis_title = f"{quantity_name(analysis)}, {analysis.unit}"
    charts.append(
        interval_chart(analysis.estimates, analysis.margins, analysis.confidence, axis_title)
    )
    for fitted in analysis.fitted:
        chart = _model_chart(analysis, fitted)
        if chart is None:
            continue
        if len(analysis.fitted) > 1:
            chart = replace(chart, title=f"{chart.title}: {fitted.sample.role}")
        charts.append(chart)
    if any(fitted.sample.located for fitted in analysis.fitted):
        from mrvcore.charts.sample_map import sample_map  # the map libraries are slow to import

        charts.append(sample_map(analysis))
    return charts


def period_charts(analysis: Analysis) -> list[Chart]:
    """The ledger's chart, if several periods are credited on a known area."""
    credit_claim = claim(analysis)
    if not (analysis.has_several_periods and credit_claim and credit_claim.area):
        return []
    labels = [period.label for period in analysis.periods]
    return [ledger_chart(labels, credit_claim.ledger, issued=issued_title(credit_claim))]


def _campaigns_chart(analysis: Analysis) -> Chart:
    estimator = analysis.recommended
    campaigns = analysis.campaigns
    labels = [plain(campaign.label) for campaign in campaigns]
    years = [campaign.year for campaign in campaigns if campaign.year]
    is_dated = len(years) == len(campaigns)
    positions = years if is_dated else labels
    axis_type = "linear" if is_dated else "category"

    estimates = [campaign.fitted.fit_or_plain(estimator) for campaign in campaigns]
    means = [estimate.mean for estimate in estimates]
    intervals = error_bars(estimates, analysis.margins, thickness=2)
    trace = series(estimator, positions, means, 10, error_y=intervals)
    layout = {
        "xaxis": axis("Campaign", tickvals=positions, ticktext=labels, type=axis_type),
        "yaxis": axis(f"{analysis.target}, {analysis.unit}"),
        "showlegend": False,
    }
    caption = f"Means with {level(analysis.confidence)} intervals."
    if analysis.is_paired:
        caption += " Revisited points give the change more precisely than these suggest."
    return Chart("Each campaign", [trace], layout, caption)


def _model_chart(analysis: Analysis, fitted: FittedSample) -> Chart | None:
    """How well the working model fits one sample, if it has a model."""
    quantity = quantity_name(analysis) if analysis.is_paired else analysis.target
    axis_title = f"{quantity}, {analysis.unit}"
    learned = fitted.fits.get("learned")
    if isinstance(learned, LearnedFit):
        return prediction_chart(learned.predictions, fitted.sample.values.to_numpy(), axis_title)
    if "regression" in fitted.fits:
        return _regression_chart(fitted, axis_title, analysis.unit)
    return None


def _regression_chart(fitted: FittedSample, y_title: str, unit: str) -> Chart:
    """The values against the covariate if there is one line, and else against the prediction."""
    fit = fitted.fits["regression"]
    values = fitted.sample.values.to_numpy()
    if len(fit.slopes) == 1 and fitted.stratum_count == 1:
        x = fitted.covariates[:, 0]
        x_title = fitted.terms[0].name
        slope = float(fit.slopes[0])
        population_mean = float(fitted.population_means[0])
    else:
        x = values - fit.residuals
        x_title = f"The model's prediction, {unit}"
        slope = 1
        population_mean = fit.mean
    sample_mean = float(fitted.design.weights @ x)
    return correction_chart(
        x,
        values,
        plain=(sample_mean, fitted.fits["hte"].mean),
        corrected=(population_mean, fit.mean),
        slope=slope,
        titles=(x_title, y_title),
    )
