"""The processes that train slow learners, for all visitors.

Training holds Python's lock, so inside the server it would stall every page.
"""

import os
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")
_PROCESSES = 2  # so that one long job leaves room for another
_IDLE_SECONDS = 30
_NICENESS = 10  # pages come first


def run_apart(work: Callable[..., Result], *arguments: Any, **options: Any) -> Result:
    """Wait for `work` to run in another process. Its errors are raised here."""
    from joblib.externals.loky import get_reusable_executor

    pool = get_reusable_executor(
        max_workers=_PROCESSES,
        timeout=_IDLE_SECONDS,
        initializer=getattr(os, "nice", abs),  # Windows has no priorities of this kind
        initargs=(_NICENESS,),
        env={"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
    )
    result: Result = pool.submit(work, *arguments, **options).result()
    return result
