"""Cleverer models: the quick learners run at once, and the slow ones on request.

A slow learner runs in short pieces, so that visitors take turns. All visitors share the pieces.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from mrvcore.caching import cached
from mrvcore.simulation.campaigns.results import Campaigns, joined
from mrvcore.simulation.studies.learner_comparison import (
    REPLICATES,
    LearnerComparison,
    LearnerResult,
)


class Pace(NamedTuple):
    """How many campaigns a learner runs in one piece, and for one request."""

    piece: int
    request: int


AT_ONCE = ("line", "spline", "neighbours")
SLOW_REQUEST = 200
ON_REQUEST = {  # the quickest come first
    "kernel": Pace(REPLICATES, REPLICATES),
    "auto": Pace(REPLICATES, REPLICATES),
    "mixed": Pace(50, SLOW_REQUEST),
    "network": Pace(10, SLOW_REQUEST),
    "forest": Pace(5, SLOW_REQUEST),
}


def results_so_far(comparison: LearnerComparison) -> dict[str, LearnerResult]:
    """By model: the quick ones, and the others as far as anyone's request has been finished."""
    results = dict(_quick_results(comparison))
    for model, pace in ON_REQUEST.items():
        starts = range(0, finished_campaigns(comparison, model), pace.piece)
        pieces = [_pieces(comparison)[model][start] for start in starts]
        if pieces:
            results[model] = LearnerResult.of(joined(pieces))
    return results


def finished_campaigns(comparison: LearnerComparison, model: str) -> int:
    """Only whole requests count, so that results do not creep while another visitor waits."""
    pace = ON_REQUEST[model]
    campaigns = len(_pieces(comparison)[model]) * pace.piece
    return campaigns - campaigns % pace.request


def not_yet_run(comparison: LearnerComparison) -> list[str]:
    return [model for model in ON_REQUEST if finished_campaigns(comparison, model) == 0]


def unfinished(comparison: LearnerComparison) -> list[str]:
    return [model for model in ON_REQUEST if finished_campaigns(comparison, model) < REPLICATES]


def run_request(
    comparison: LearnerComparison, model: str, run_apart: Callable[..., Campaigns]
) -> Iterator[float]:
    """Run a model's next campaigns, and yield the share that is done before each piece.

    `run_apart(work, *arguments)` does the work, such as in another process.
    """
    pace = ON_REQUEST[model]
    pieces = _pieces(comparison)[model]
    first = finished_campaigns(comparison, model)
    end = min(first + pace.request, REPLICATES)
    for start in range(first, end, pace.piece):
        yield (start - first) / pace.request
        if start not in pieces:
            pieces[start] = run_apart(comparison.run, model, start, start + pace.piece)


@cached(128)
def _quick_results(comparison: LearnerComparison) -> dict[str, LearnerResult]:
    return {model: LearnerResult.of(comparison.run(model)) for model in AT_ONCE}


@cached(32)
def _pieces(comparison: LearnerComparison) -> dict[str, dict[int, Campaigns]]:
    """Where finished pieces are put, by model and by the number of their first campaign."""
    return {model: {} for model in ON_REQUEST}
