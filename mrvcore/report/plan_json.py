"""What `mrvcore plan --json` prints. docs/reference.md lists the keys."""

from dataclasses import asdict

from mrvcore.economics import Advice, Proposal, Scenario, advise, plan
from mrvcore.economics.assumptions.choices import FREE
from mrvcore.economics.optimum.comparison import (
    SizedDesign,
    best_design,
    compare_designs,
    sized_design,
)
from mrvcore.economics.optimum.paper import n_for_targets
from mrvcore.economics.risk.decision_uncertainty import decision_uncertainty
from mrvcore.economics.risk.simulated_projects import PROJECTS, simulate_risk, swings
from mrvcore.economics.sensitivity.intervals import by_interval
from mrvcore.economics.sensitivity.switching_values import MapValue
from mrvcore.explain.planning.warnings import about_the_inputs

Json = dict[str, object]


def plan_json(scenario: Scenario, margin: float | None = None) -> Json:
    simple = plan(scenario)
    sizes = n_for_targets(scenario, margin=margin)
    document: Json = {}
    for estimator, option in simple.options.items():
        solved = {f"n_for_{target}": n for target, n in sizes[estimator].items()}
        document[estimator] = asdict(option) | solved

    designs = compare_designs(scenario)
    best = best_design(designs)
    advice = advise(scenario)
    return document | {
        "map_adds": simple.map_adds,
        "warnings": [*simple.warnings, *about_the_inputs(scenario)],
        "designs": {name: _design(design) for name, design in designs.items()},
        "best": best,
        "cash_flow": _cash_flows(scenario, best),
        "recommendation": _recommendation(advice),
        "advice": _advice(advice),
    }


def _design(design: SizedDesign) -> Json:
    return {
        "admitted": design.admission.admitted,
        "why": design.admission.why,
        "at_n": _outcome(design.at_n),
        "optimum": _outcome(design.optimum),
    }


def _outcome(proposal: Proposal | None) -> Json | None:
    if proposal is None:
        return None
    return asdict(proposal.outcome)


def _cash_flows(scenario: Scenario, best: str | None) -> Json | None:
    """Of the design that the user fixed, or else of the best one."""
    sampling = best
    if scenario.sampling != FREE:
        sampling = scenario.sampling
    if sampling is None:
        return None
    design = sized_design(scenario, sampling)
    return {"sampling": sampling, "at_n": _cash(design.at_n), "optimum": _cash(design.optimum)}


def _cash(proposal: Proposal | None) -> Json | None:
    if proposal is None:
        return None
    cash = proposal.cash_flow
    return {
        "n": proposal.n,
        "control_n": proposal.control_n,
        "npv": cash.npv,
        "credits": cash.credits,
        "payback_year": cash.payback_year,
        "most_at_risk": cash.most_at_risk,
        "cost_per_credit": cash.cost_per_credit,
        "years": [asdict(year) for year in cash.years],
    }


def _survey(proposal: Proposal) -> Json:
    return {
        "design": proposal.model.scenario.design,
        "sampling": proposal.sampling,
        "strata": proposal.strata,
        "cores": proposal.cores,
        "uses_map": proposal.uses_map,
        "cost": proposal.cost,
        "npv": proposal.npv,
        **_fields(proposal),
        **asdict(proposal.outcome),
    }


def _fields(proposal: Proposal) -> Json:
    if proposal.points_per_field is None:
        return {}
    return {"field_draws": proposal.field_draws, "fields_entered": proposal.fields_entered}


def _survey_if_any(proposal: Proposal | None) -> Json | None:
    if proposal is None:
        return None
    return _survey(proposal)


def _recommendation(advice: Advice) -> Json | None:
    proposal = advice.recommendation
    if proposal is None:
        return None
    conditions = [
        {"topic": finding.condition.topic, "met": finding.met, "why": finding.sentence}
        for finding in proposal.findings
    ]
    return _survey(proposal) | {
        "admitted": proposal.admission.admitted,
        "conditions": conditions,
        "cash_flow": _cash(proposal),
        "risk": _risk(advice.scenario, proposal),
    }


def _risk(scenario: Scenario, proposal: Proposal) -> Json:
    risk = simulate_risk(proposal)
    low, high = risk.likely_range
    uncertainty = decision_uncertainty(scenario)
    chance_of_change = None
    if uncertainty:
        chance_of_change = uncertainty.chance_of_change
    return {
        "projects": PROJECTS,
        "low": low,
        "high": high,
        "mean": risk.mean,
        "median": risk.median,
        "chance_of_loss": risk.chance_of_loss,
        "chance_of_imprecision": risk.chance_of_imprecision,
        "chance_of_over_crediting": risk.chance_of_over_crediting,
        "chance_of_change": chance_of_change,
        "swings": swings(proposal),
    }


def _advice(advice: Advice) -> Json:
    alternatives = [
        {
            "title": alternative.title,
            "admitted": alternative.admission.admitted,
            "survey": _survey_if_any(alternative.proposal),
        }
        for alternative in advice.ranking
    ]
    intervals = [
        {
            "years": interval.years,
            "survey": _survey_if_any(interval.proposal),
            "why": interval.obstacle,
        }
        for interval in by_interval(advice.scenario)
    ]
    return {
        "summary": advice.summary,
        "notes": advice.notes,
        "warnings": advice.warnings,
        "remedies": [asdict(remedy) for remedy in advice.remedies],
        "alternatives": alternatives,
        "map": {points: _map_value(value) for points, value in advice.map_values.items()},
        "flip_correlation": advice.flip_correlation,
        "intervals": intervals,
    }


def _map_value(value: MapValue | None) -> Json | None:
    if value is None:
        return None
    return asdict(value)
