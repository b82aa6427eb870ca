"""Typical projects to start from. Each gives only the inputs that make it what it is."""

from mrvcore.economics.assumptions.scenario import InputValue

AGGREGATOR: dict[str, InputValue] = {
    "area": 35_000.0,
    "fields": 900,
    "field_cost": 400.0,
    "cost": 35.0,
}
