"""The processes that train slow learners, for all visitors.

Training holds Python's lock, so inside the server it would stall every page.
"""

import os
from collections.abc import Callable
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_PROCESSES = 2  # so that one long job leaves room for another
_IDLE_SECONDS = 30
_NICENESS = 10  # pages come first


def run_apart(
    work: Callable[Arguments, Result], /, *arguments: Arguments.args, **options: Arguments.kwargs
) -> Result:
    """Wait for `work` to run in another process. Its errors are raised here."""
    from joblib.externals.loky import get_reusable_executor

    pool = get_reusable_executor(
        max_workers=_PROCESSES,
        timeout=_IDLE_SECONDS,
        initializer=_lower_priority,
        env={"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
    )
    result: Result = pool.submit(work, *arguments, **options).result()
    return result


def _lower_priority() -> None:
    if hasattr(os, "nice"):  # Windows has no priorities of this kind
        os.nice(_NICENESS)
