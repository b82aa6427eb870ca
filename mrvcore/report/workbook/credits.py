"""The sheet Credits: the planning formula, one step a row."""

from mrvcore.economics import Proposal
from mrvcore.estimation.theory import t_quantile
from mrvcore.report.workbook.sheets import NamedCell

_PROJECT_DF = "(draws-strata-slopes)"
_CONTROL_DF = "MAX(IF(control_sites>0,control_sites-1,control_samples-strata),1)"
_FURTHER_CORES = "(cores-1)*core_cost"


def credit_cells(proposal: Proposal) -> list[NamedCell]:
    cells = [*_variances(proposal), *_precision(proposal), *_credits(proposal), *_costs(proposal)]
    return [cell._replace(number_format="#,##0.000") for cell in cells]


def deduction_formula(change: str) -> str:
    return f"IF({change}>0,MIN(1,MAX(least_deduction,margin/{change}-allowance)),1)"


def _t_quantile(level: str) -> str:
    """Spreadsheets drop the fraction of the degrees of freedom, so it is interpolated in 1/df."""
    below = f"_xlfn.T.INV({level},INT(freedom))"
    above = f"_xlfn.T.INV({level},INT(freedom)+1)"
    return f"({below}+({above}-{below})*(freedom-INT(freedom))*(INT(freedom)+1)/freedom)"


def _point_variance(unexplained: str) -> str:
    residual = f"{unexplained}*(1-revisits*correlation)"
    return f"2*({residual}-MIN(core_sd^2,{residual})*(1-1/cores)+lab_error^2)"


def _between_variance(point: str) -> str:
    return f"IF(fields+control_sites>0,IF(revisits=1,field_sd^2*years,field_share*{point}),0)"


def _variances(proposal: Proposal) -> list[NamedCell]:
    point = proposal.model.point_variances
    between = proposal.model.between_variances
    on_controls = "IF(ISNUMBER(control_variance),control_variance,variance*(1-control_explained))"
    entries = [
        ("change", "Change per interval, t C/ha", proposal.model.change, "rate*years"),
        (
            "project_pair",
            "Variance of one point's change",
            point.project,
            _point_variance("variance*(1-explained)"),
        ),
        ("control_pair", "The same on control sites", point.controls, _point_variance(on_controls)),
        (
            "between_fields",
            "Its part between fields",
            between.project,
            _between_variance("project_pair"),
        ),
        (
            "between_sites",
            "Its part between control sites",
            between.controls,
            _between_variance("control_pair"),
        ),
    ]
    return [
        NamedCell(name, label, float(value), formula) for name, label, value, formula in entries
    ]


def _precision(proposal: Proposal) -> list[NamedCell]:
    model = proposal.model
    se, df = proposal.precision
    parts = model.sampling_variances(
        proposal.sizes, model.between_variances, model.within_variances
    )
    return [
        NamedCell(
            "draws",
            "Draws of a field, or else points",
            float(model.clusters(proposal.n)),
            "IF(fields>0,samples/points_per_field,samples)",
        ),
        NamedCell(
            "project_part",
            "Variance of the project's mean change",
            float(parts.project),
            "(between_fields/draws+MAX(project_pair-between_fields,0)/samples)"
            f"*IF(slopes=1,{_PROJECT_DF}/({_PROJECT_DF}-1),1)",
        ),
        NamedCell(
            "control_part",
            "The same on control sites",
            float(parts.controls),
            "IF(control_samples>0,between_sites/IF(control_sites>0,control_sites,control_samples)"
            "+MAX(control_pair-between_sites,0)/control_samples,0)",
        ),
        NamedCell(
            "standard_error", "Standard error, t C/ha", float(se), "SQRT(project_part+control_part)"
        ),
        NamedCell(
            "freedom",
            "Degrees of freedom (Welch-Satterthwaite)",
            float(df),
            f"MAX(1,(2-revisits)*standard_error^4/(project_part^2/{_PROJECT_DF}"
            f"+control_part^2/{_CONTROL_DF}))",
        ),
    ]


def _credits(proposal: Proposal) -> list[NamedCell]:
    scenario = proposal.model.scenario
    se, df = proposal.precision
    half_width = f"{_t_quantile('0.95')}*standard_error"
    return [
        NamedCell(
            "precise",
            "Meets any floor on the samples (1 or 0)",
            1,
            f"IF(OR(horizon=0,{half_width}<=rate*MAX(years,horizon)),1,0)",
        ),
        NamedCell(
            "margin",
            "The standard's t quantile × standard error",
            float(t_quantile(scenario.standard.quantile, df) * se),
            f"{_t_quantile('quantile_level')}*standard_error",
        ),
        NamedCell(
            "deduction",
            "Deduction, as a share",
            proposal.outcome.deduction,
            deduction_formula("change"),
        ),
        NamedCell(
            "withheld",
            "Withheld from what is issued, as a share",
            scenario.withheld,
            "MIN(1,buffer+permanence_discount)",
        ),
        NamedCell(
            "credits",
            "Credits per interval, t CO2e",
            proposal.outcome.credits,
            "area*MAX(change,0)*44/12*(1-deduction)*(1-withheld)",
        ),
    ]


def _costs(proposal: Proposal) -> list[NamedCell]:
    scenario = proposal.model.scenario
    return [
        NamedCell(
            "fields_entered",
            "Different fields among the draws",
            float(proposal.model.fields_entered(proposal.n)),
            "IF(fields>0,fields*(1-(1-1/fields)^draws),0)",
        ),
        NamedCell(
            "campaign",
            "Cost of a campaign",
            proposal.campaign_cost,
            f"samples*(cost+{_FURTHER_CORES})"
            f"+control_samples*(IF(ISNUMBER(control_cost),control_cost,cost)+{_FURTHER_CORES})"
            "+field_cost*(fields_entered+control_sites)",
        ),
        NamedCell(
            "setup_cost",
            "The map and the fixed costs",
            scenario.fixed_costs + proposal.model.map_cost,
            "fixed_costs+buys_map*(map_price+map_price_per_ha*area)",
        ),
        NamedCell("periods", "Periods", scenario.periods, "INT(crediting_years/years+1E-9)"),
        NamedCell("life", "Years until the last campaign", scenario.life, "ROUND(periods*years,9)"),
    ]
