"""What `mrvcore plan --json` prints. docs/reference.md lists the keys."""

from dataclasses import asdict
from typing import Any

from mrvcore.economics import Advice, Proposal, Scenario, advise, plan
from mrvcore.economics.assumptions.choices import FREE
from mrvcore.economics.cautions import about_the_inputs
from mrvcore.economics.comparison import best_design, compare_designs, sized
from mrvcore.economics.hindsight import hindsight
from mrvcore.economics.planning import n_for_targets
from mrvcore.economics.risk import PROJECTS, simulate_risk, swings
from mrvcore.economics.sensitivity import by_interval

Json = dict[str, Any]


def plan_json(scenario: Scenario, margin: float | None = None) -> Json:
    simple, advice, designs = plan(scenario), advise(scenario), compare_designs(scenario)
    solved, best = n_for_targets(scenario, margin=margin), best_design(designs)
    return {
        **{
            name: asdict(option) | {f"n_for_{target}": n for target, n in solved[name].items()}
            for name, option in simple.options.items()
        },
        "map_adds": simple.map_adds,
        "warnings": [*simple.warnings, *about_the_inputs(scenario)],
        "designs": {
            name: {"admitted": design.admission.admitted, "why": design.admission.why}
            | {"at_n": _outcome(design.at_n), "optimum": _outcome(design.optimum)}
            for name, design in designs.items()
        },
        "best": best,
        "cash_flow": _cash_flows(
            scenario, best if scenario.sampling == FREE else scenario.sampling
        ),
        "recommendation": _recommendation(advice),
        "advice": _advice(advice),
    }


def _outcome(proposal: Proposal | None) -> Json | None:
    return asdict(proposal.outcome) if proposal else None


def _cash_flows(scenario: Scenario, sampling: str | None) -> Json | None:
    if sampling is None:
        return None
    design = sized(scenario, sampling)
    return {"sampling": sampling, "at_n": _cash(design.at_n), "optimum": _cash(design.optimum)}


def _cash(proposal: Proposal | None) -> Json | None:
    if proposal is None:
        return None
    cash = proposal.cash_flow
    figures = ("npv", "credits", "payback_year", "most_at_risk", "cost_per_credit")
    return {
        **{"n": proposal.n, "control_n": proposal.control_n},
        **{name: getattr(cash, name) for name in figures},
        "years": [asdict(year) for year in cash.years],
    }


def _survey(proposal: Proposal | None) -> Json | None:
    if proposal is None:
        return None
    choices = ("sampling", "strata", "cores", "uses_map", "cost", "npv")
    return {
        "design": proposal.model.scenario.design,
        **{name: getattr(proposal, name) for name in choices},
        **asdict(proposal.outcome),
    }


def _recommendation(advice: Advice) -> Json | None:
    if (proposal := advice.recommendation) is None:
        return None
    risk, known = simulate_risk(proposal), hindsight(advice.scenario)
    low, high = risk.likely_range
    return {
        **(_survey(proposal) or {}),
        "admitted": proposal.admission.admitted,
        "conditions": [
            {"topic": f.condition.topic, "met": f.met, "why": f.sentence} for f in proposal.findings
        ],
        "cash_flow": _cash(proposal),
        "risk": {
            **{"projects": PROJECTS, "low": low, "high": high},
            **{"mean": risk.mean, "median": risk.median},
            "chance_of_loss": risk.chance_of_loss,
            "chance_of_imprecision": risk.chance_of_imprecision,
            "chance_of_over_crediting": risk.chance_of_over_crediting,
            "chance_of_change": known.chance_of_change if known else None,
            "swings": swings(proposal),
        },
    }


def _advice(advice: Advice) -> Json:
    return {
        "summary": advice.summary,
        "notes": advice.notes,
        "warnings": advice.warnings,
        "remedies": [asdict(remedy) for remedy in advice.remedies],
        "alternatives": [
            {"title": a.title, "admitted": a.admission.admitted, "survey": _survey(a.proposal)}
            for a in advice.ranking
        ],
        "map": {points: asdict(v) if v else None for points, v in advice.map_values.items()},
        "flip_correlation": advice.flip_correlation,
        "intervals": [
            {"years": r.years, "survey": _survey(r.proposal), "why": r.obstacle}
            for r in by_interval(advice.scenario)
        ],
    }
