"""The paper's study, run once for a room full of visitors."""

import threading
from collections.abc import Callable

from mrvcore.caching import Cache
from mrvcore.simulation.campaigns.running import THREADS
from mrvcore.simulation.studies.paper import Study, run_study

_STUDIES = Cache(size=16)
_ONE_AT_A_TIME = threading.Lock()


def shared_study(
    progress: Callable[[float], object], *, seed: int, se_method: str, quantile: str
) -> Study:
    """Studies run one at a time, and leave a core free for other visitors' sliders."""

    def run() -> Study:
        with _ONE_AT_A_TIME:
            return run_study(
                seed=seed,
                se_method=se_method,
                quantile=quantile,
                threads=max(THREADS - 1, 1),
                progress=progress,
            )

    return _STUDIES.get((seed, se_method, quantile), run)
