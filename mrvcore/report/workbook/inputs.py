"""The sheet Inputs: the scenario, the survey and the standard."""

import numpy as np

from mrvcore.economics import Proposal, Scenario
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.report.workbook.sheets import NamedCell

_SWITCH = "1 or 0. The shares below do not follow it: change them to match."


def input_cells(proposal: Proposal) -> list[NamedCell]:
    scenario = proposal.model.scenario
    return [
        *_inputs(scenario, "area", "rate", "years"),
        _input("crediting_years", scenario.crediting_years or scenario.years),
        *_inputs(scenario, "price", "buffer", "discount", "farmer_payment", "farmer_share"),
        *_inputs(scenario, "verification_cost", "fixed_costs", "map_price", "map_price_per_ha"),
        *_inputs(scenario, "cost", "core_cost"),
        _same_unless_given(scenario, "control_cost"),
        *_survey(proposal),
        *_clusters(proposal),
        *_inputs(scenario, "variance", "correlation", "core_sd", "lab_error"),
        _same_unless_given(scenario, "control_variance"),
        _input("budget", scenario.budget or "none"),
        *_standard(scenario),
    ]


def _input(name: str, value: object) -> NamedCell:
    parameter = INPUTS[name]
    return NamedCell(name, parameter.caption, value, note=parameter.help)


def _inputs(scenario: Scenario, *names: str) -> list[NamedCell]:
    return [_input(name, getattr(scenario, name) or 0) for name in names]


def _same_unless_given(scenario: Scenario, name: str) -> NamedCell:
    value = getattr(scenario, name)
    if value is None:
        return _input(name, "same")
    return _input(name, value)


def _survey(proposal: Proposal) -> list[NamedCell]:
    model = proposal.model
    explained = float(model.design.explained_share(model.shares))
    by_strata = float(np.asarray(model.shares.strata_r2))
    return [
        NamedCell("samples", "Samples per campaign", proposal.n),
        NamedCell("control_samples", "Control samples per campaign", proposal.control_n),
        _input("cores", proposal.cores),
        _input("strata", proposal.strata),
        NamedCell("revisits", "Points are revisited", int(proposal.revisits), note=_SWITCH),
        NamedCell("buys_map", "The map is bought", int(proposal.uses_map), note="1 or 0."),
        NamedCell("slopes", "The map is in the estimate", model.design.slopes, note=_SWITCH),
        NamedCell(
            "explained", "Share of variance that the design removes", explained, note=model.title
        ),
        NamedCell("control_explained", "The same on control sites", by_strata),
    ]


def _clusters(proposal: Proposal) -> list[NamedCell]:
    scenario = proposal.model.scenario
    return [
        NamedCell("fields", "Fields", scenario.fields, note="0 for one stretch of land."),
        NamedCell("points_per_field", "Points per field", proposal.points_per_field or 1),
        NamedCell(
            "control_sites", "Control sites", proposal.control_sites, note="0 for very many."
        ),
        *_inputs(scenario, "field_cost", "field_sd", "field_share"),
    ]


def _standard(scenario: Scenario) -> list[NamedCell]:
    rule = scenario.standard
    entries = [
        ("fewest_strata", "Fewest strata", rule.fewest_strata),
        ("fewest_in_stratum", "Fewest samples in a stratum", rule.planned_in_stratum),
        ("fewest_sites", "Fewest control sites", rule.fewest_control_sites),
        ("longest_interval", "Most years between campaigns", rule.longest_interval or "any"),
        ("quantile_level", "Quantile of the deduction", rule.quantile),
        ("allowance", "Allowance of the deduction", rule.allowance),
        ("least_deduction", "Smallest deduction", rule.floor),
        ("enlarges_losses", "A loss is enlarged (1 or 0)", int(bool(rule.enlarges_losses))),
        ("permanence_discount", "Withheld for a short permanence", scenario.permanence_discount),
        ("horizon", "Years in the precision test (0: none)", rule.precision_horizon or 0),
    ]
    return [NamedCell(name, label, value, note=rule.title) for name, label, value in entries]
