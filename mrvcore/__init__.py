"""Model-assisted estimation of soil organic carbon.

The public names are those in `__all__` here, in `mrvcore.simulation` and in `mrvcore.economics`.
"""

from mrvcore.errors import InputError
from mrvcore.estimation import Design, Estimate, Fit, difference, estimate

__version__ = "0.1.0"
__all__ = ["Design", "Estimate", "Fit", "InputError", "difference", "estimate"]
