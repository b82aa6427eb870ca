"""Model-assisted estimation of soil organic carbon.

The public names are those in `__all__` here, in `mrvcore.simulation` and in `mrvcore.economics`.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mrvcore.errors import InputError
    from mrvcore.estimation import (
        Design,
        Estimate,
        FirstPhase,
        Fit,
        Grid,
        difference,
        estimate_parts,
    )
    from mrvcore.learning import LearnedFit, estimate, predict_parts

__version__ = "0.2.0"
__all__ = [
    "Design",
    "Estimate",
    "FirstPhase",
    "Fit",
    "Grid",
    "InputError",
    "LearnedFit",
    "difference",
    "estimate",
    "estimate_parts",
    "predict_parts",
]
_HOMES = {"InputError": "errors"} | dict.fromkeys(
    ["LearnedFit", "estimate", "predict_parts"], "learning"
)

if not TYPE_CHECKING:
    # NumPy and SciPy load on first use, so that the command can answer Ctrl-C while they do.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'mrvcore' has no attribute {name!r}")
        return getattr(importlib.import_module(f"mrvcore.{_HOMES.get(name, 'estimation')}"), name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
