"""Moved."""

from mrvcore.simulation.campaigns.blocks import Block
from mrvcore.simulation.campaigns.checks import require_affordable
from mrvcore.simulation.campaigns.running import THREADS, run_campaigns, run_changes

__all__ = ["THREADS", "Block", "require_affordable", "run_campaigns", "run_changes"]
