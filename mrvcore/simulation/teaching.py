"""Moved."""

from mrvcore.simulation.studies.teaching import ExampleCampaign as Campaign
from mrvcore.simulation.studies.teaching import (
    one_campaign,
    remeasured,
    with_and_without_strata,
    wrong_map,
)

__all__ = ["Campaign", "one_campaign", "remeasured", "with_and_without_strata", "wrong_map"]
