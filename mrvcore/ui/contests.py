"""The learners' simulations, which all visitors share.

The slow ones run in other processes. A visitor waits for one short piece at a time, and so visitors
take turns.
"""

from collections.abc import Iterator
from functools import lru_cache

from mrvcore.simulation.campaigns import Campaigns, joined
from mrvcore.simulation.contest import REPLICATES, Contest, Entry
from mrvcore.ui.workers import run_apart

AT_ONCE = ("line", "spline", "neighbours")
ROUND = 200  # campaigns that a request adds to a slow learner
# The campaigns in one piece, and in one request. The quickest come first.
ON_REQUEST = {
    "kernel": (REPLICATES, REPLICATES),
    "auto": (REPLICATES, REPLICATES),
    "mixed": (50, ROUND),
    "network": (10, ROUND),
    "forest": (5, ROUND),
}


@lru_cache(maxsize=128)
def _at_once(contest: Contest) -> dict[str, Entry]:
    return {model: Entry.of(contest.run(model)) for model in AT_ONCE}


@lru_cache(maxsize=32)
def _pieces(contest: Contest) -> dict[str, dict[int, Campaigns]]:
    """By model and first campaign."""
    return {model: {} for model in ON_REQUEST}


def entries(contest: Contest) -> dict[str, Entry]:
    """The quick models, and the whole rounds that anyone has run of the others."""
    results = dict(_at_once(contest))
    for model, (piece, _) in ON_REQUEST.items():
        if done := finished(contest, model):
            pieces = _pieces(contest)[model]
            results[model] = Entry.of(joined([pieces[start] for start in range(0, done, piece)]))
    return results


def finished(contest: Contest, model: str) -> int:
    piece, request = ON_REQUEST[model]
    return len(_pieces(contest)[model]) * piece // request * request


def run_round(contest: Contest, model: str) -> Iterator[float]:
    """Run a model's next round, and yield the share that is done. Finished pieces are kept."""
    (piece, request), first = ON_REQUEST[model], finished(contest, model)
    pieces = _pieces(contest)[model]
    for start in range(first, min(first + request, REPLICATES), piece):
        yield (start - first) / request
        if start not in pieces:
            pieces[start] = run_apart(contest.run, model, start, start + piece)
