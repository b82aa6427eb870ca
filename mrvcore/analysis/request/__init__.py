"""Everything that a user says about an estimate or a change: the files, and the options.

A project file stores a request under the names of its fields, so renaming one needs a migration.
"""

from mrvcore.analysis.request.campaigns import CampaignTable, campaigns_of, visits
from mrvcore.analysis.request.covariates import Covariate
from mrvcore.analysis.request.options import (
    CreditingOptions,
    DesignOptions,
    DomainOptions,
    MapOptions,
    MeasurementOptions,
    ModelOptions,
    ReportOptions,
)
from mrvcore.analysis.request.rasters import RasterChoice
from mrvcore.analysis.request.request import OPTION_GROUPS, OPTIONS, Request

__all__ = [
    "OPTIONS",
    "OPTION_GROUPS",
    "CampaignTable",
    "Covariate",
    "CreditingOptions",
    "DesignOptions",
    "DomainOptions",
    "MapOptions",
    "MeasurementOptions",
    "ModelOptions",
    "RasterChoice",
    "ReportOptions",
    "Request",
    "campaigns_of",
    "visits",
]
