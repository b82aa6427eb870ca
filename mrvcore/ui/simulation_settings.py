"""The settings of the pages that simulate and teach. Links depend on their names and defaults."""

from mrvcore import limits
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.parameters import Parameter
from mrvcore.simulation.populations.fields import RANGE_DELTA, RANGE_X
from mrvcore.simulation.populations.shapes import SHAPES
from mrvcore.simulation.studies.learner_comparison import LANDS
from mrvcore.simulation.studies.safe_sizes import TOLERANCE
from mrvcore.spatial.covariance import FAMILIES, USUAL_FAMILY
from mrvcore.spatial.random_fields import LONGEST_RANGE


def _range(default: int, label: str, help: str) -> Parameter:
    return Parameter(default, label, help, unit="cells", low=1, high=LONGEST_RANGE)


_SIMULATION = {
    "replicates": Parameter(
        10_000,
        "Replicates",
        "How many campaigns are simulated for each n. More give smoother curves.",
        low=100,
        high=limits.PAGE_REPLICATES,
    ),
    "seed": Parameter(1, "Seed", "Picks the field and the random draws.", high=limits.SEED),
    "range_x": _range(RANGE_X, "Size of the map's patterns", "The range of X."),
    "range_delta": _range(RANGE_DELTA, "Size of the patterns it misses", "The range of Δ."),
    "confidence": Parameter(
        0.95,
        "Confidence level",
        "The share of intervals that should hold the truth.",
        low=0.5,
        high=0.999,
        hint="Type 95 % as 0.95.",
    ),
    "se_method": Parameter(
        "g-weight",
        "Standard error",
        "The formula for the regression's error. The jackknife is the safest in small samples.",
        choices={name: name for name in SE_METHODS},
    ),
    "quantile": Parameter(
        "t",
        "Quantile",
        "Student's t widens the interval in small samples, as it should. The normal does not.",
        choices={"t": "Student's t", "normal": "Normal"},
    ),
}
_STRESS = {
    "shape": Parameter(
        "skew",
        "Kind of population",
        "How soil carbon is spread over the land.",
        choices={name: shape.title for name, shape in SHAPES.items()} | {"own": "Your own table"},
    ),
    **{
        name: Parameter(shape.usual, shape.strength, "0 is a bell shape.", high=shape.highest)
        for name, shape in SHAPES.items()
        if shape.strength
    },
    "covariates": Parameter(
        1, "Covariates in the model", "All but the first are useless.", low=1, high=20
    ),
    "mean_error": Parameter(
        0.0,
        "Error in the map's mean",
        "How far the stated mean over the area is from the true one.",
        unit="standard deviations",
        low=-3,
        high=3,
    ),
    "tolerance": Parameter(
        TOLERANCE,
        "Tolerance on coverage",
        "How far coverage may stray from the confidence level, either way.",
        low=0.005,
        high=0.2,
        hint="Type 1.5 points as 0.015.",
    ),
    "at_n": Parameter(
        40,
        "Samples n",
        "The points in one campaign.",
        low=4,
        high=5000,
    ),
    "judge": Parameter(
        "stock",
        "What is estimated",
        "A change between two campaigns is what earns credits.",
        choices={"stock": "The stock", "change": "A change"},
    ),
    "interval": Parameter(
        "t",
        "Interval",
        "The skew-aware one reaches further on the side of the long tail.",
        choices={"t": "The usual one", "skew-aware": "Skew-aware"},
    ),
}
_MODELS = {
    "models_land": Parameter(
        "curve",
        "Kind of land",
        "How the stocks relate to the map.",
        choices={name: land.title for name, land in LANDS.items()},
    ),
    "models_n": Parameter(80, "Samples n", "The points in one campaign.", low=20, high=640),
    "cross_fitting": Parameter(
        "on",
        "Cross-fitting",
        "Judge each model on samples that it has not seen. Turn it off to see intervals fail.",
        choices={"on": "On", "off": "Off"},
    ),
}
_DESIGNS = {
    "land": Parameter(
        "gaussian",
        "Land",
        "What the designs are tried on.",
        choices={
            "gaussian": "A simulated field",
            "hot-spots": "The same, with hot spots",
            "own": "Your own map",
        },
    ),
    "nugget": Parameter(
        0.0,
        "Noise (nugget)",
        "The share of what the map misses that has no pattern: it differs from step to step.",
        high=1,
        hint="Type 30 % as 0.3.",
    ),
    "covariance": Parameter(
        USUAL_FAMILY,
        "Covariance family",
        "Exponential land is the roughest at short distances, and Gaussian the smoothest.",
        choices={name: family.title for name, family in FAMILIES.items()},
    ),
    "cell_metres": Parameter(
        None,
        "Width of a cell",
        "It gives the field a size in metres, and changes no result.",
        unit="m",
        low=1e-4,
        high=1e6,
        blank="no scale",
    ),
    "map_strata": Parameter(5, "Strata cut from the map", "Each of equal area.", low=2, high=100),
    "per_patch": Parameter(
        3, "Samples in a compact patch", "Most standards ask for three.", low=2, high=100
    ),
}
_LESSONS = {
    "lesson": Parameter(
        "1", "Lesson", "", choices={name: name for name in [*"123456789", "glossary"]}
    ),
    "lesson_n": Parameter(40, "Samples n", "The points in one campaign.", low=5, high=640),
    "lesson_r2": Parameter(0.6, INPUTS["r2"].label, INPUTS["r2"].help, low=0.05, high=0.95),
    "lesson_strata": Parameter(5, "Strata", "Of equal area, cut from the map.", low=2, high=10),
    "lesson_correlation": Parameter(
        0.7, "Correlation between visits", "How closely a point's two stocks agree.", high=0.95
    ),
    "lesson_nugget": Parameter(
        0.8,
        "Noise in the land (nugget)",
        "The share of what the map misses that has no pattern. The variogram assumes 10 %.",
        low=0.1,
        high=0.9,
    ),
    "campaigns": Parameter(100, "Campaigns", "How often it is repeated.", low=1, high=100),
    "map_bias": Parameter(
        15.0, "Bias the map", "Added to every cell.", unit="t C/ha", low=-30, high=30
    ),
    "map_scale": Parameter(
        1.0, "Rescale the map", "Multiplies every cell.", unit="factor", low=0.5, high=1.5
    ),
    "map_noise": Parameter(
        0.0, "Spoil the map", "The share of its pattern that noise replaces.", high=1
    ),
    "map_mixed": Parameter(
        "off",
        "Take the mean from another map",
        "Read the points from the damaged map, and the field's mean from the undamaged one.",
        choices={"on": "On", "off": "Off"},
    ),
}
# Economics has its own two, which describe the project's real fields.
_FIELDS = {
    "points_in_field": Parameter(
        10, "Points in each field", "With more, fewer fields are entered.", low=1, high=20
    ),
    "between_fields": Parameter(
        0.3,
        "Variance between fields",
        "Its share of the whole. The rest lies within fields.",
        high=0.9,
        hint="Type 30 % as 0.3.",
    ),
}
_DISPLAY = {
    "projector": Parameter("off", "Projector", "", choices={"on": "On", "off": "Off"}),
}
SIMULATION_SETTINGS = _DISPLAY | _FIELDS | _SIMULATION | _STRESS | _MODELS | _LESSONS | _DESIGNS
