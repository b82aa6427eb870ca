"""Moved."""

from mrvcore.sampling.design import NAMED_DESIGNS
from mrvcore.ui.where import chosen_design


def hand_on(sampling: str, strata: int) -> None:  # moved
    chosen_design.keep(NAMED_DESIGNS[sampling].with_strata(strata))
