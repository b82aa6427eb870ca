"""The sheet Credits: the planning formula, one step a row."""

from mrvcore.economics import Proposal
from mrvcore.estimation.theory import t_quantile
from mrvcore.report.workbook.sheets import NamedCell

_PROJECT_DF = "(samples-strata-slopes)"
_FURTHER_CORES = "(cores-1)*core_cost"


def credit_cells(proposal: Proposal) -> list[NamedCell]:
    cells = [*_precision(proposal), *_credits(proposal), *_costs(proposal)]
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


def _precision(proposal: Proposal) -> list[NamedCell]:
    model = proposal.model
    se, df = model.precision(proposal.n, proposal.control_n)
    point = model.point_variances
    control_variance = 0.0
    if proposal.control_n:
        control_variance = float(point.controls) / proposal.control_n
    on_controls = "IF(ISNUMBER(control_variance),control_variance,variance*(1-control_explained))"
    return [
        NamedCell("change", "Change per interval, t C/ha", model.scenario.change, "rate*years"),
        NamedCell(
            "project_pair",
            "Variance of one point's change",
            float(point.project),
            _point_variance("variance*(1-explained)"),
        ),
        NamedCell(
            "control_pair",
            "The same on control sites",
            float(point.controls),
            _point_variance(on_controls),
        ),
        NamedCell(
            "project_part",
            "Variance of the project's mean change",
            float(se) ** 2 - control_variance,
            f"project_pair/samples*IF(slopes=1,{_PROJECT_DF}/({_PROJECT_DF}-1),1)",
        ),
        NamedCell(
            "control_part",
            "The same on control sites",
            control_variance,
            "IF(control_samples>0,control_pair/control_samples,0)",
        ),
        NamedCell(
            "standard_error", "Standard error, t C/ha", float(se), "SQRT(project_part+control_part)"
        ),
        NamedCell(
            "freedom",
            "Degrees of freedom (Welch-Satterthwaite)",
            float(df),
            f"MAX(1,(2-revisits)*standard_error^4/(project_part^2/{_PROJECT_DF}"
            "+control_part^2/MAX(control_samples-strata,1)))",
        ),
    ]


def _credits(proposal: Proposal) -> list[NamedCell]:
    scenario = proposal.model.scenario
    se, df = proposal.model.precision(proposal.n, proposal.control_n)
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
            "campaign",
            "Cost of a campaign",
            proposal.campaign_cost,
            f"samples*(cost+{_FURTHER_CORES})"
            f"+control_samples*(IF(ISNUMBER(control_cost),control_cost,cost)+{_FURTHER_CORES})",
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
