"""Moved."""

from mrvcore.explain.analysis.sentences import (
    ASSUMPTION,
    about_parts,
    about_phases,
    advice,
    compared,
    context,
    next_mix,
    remarks,
    summary,
    verdict,
    worse_with_map,
)

__all__ = [
    "ASSUMPTION",
    "about_parts",
    "about_phases",
    "advice",
    "compared",
    "context",
    "next_mix",
    "remarks",
    "summary",
    "verdict",
    "worse_with_map",
]
