"""How the soil varies, and how much of that strata, a map and revisits take away."""

from dataclasses import dataclass

from mrvcore import limits
from mrvcore.economics.assumptions.declaring import SHARE, declared
from mrvcore.parameters import Parameter
from mrvcore.simulation.populations.population import HIGHEST_R2, VARIANCES

# Starting points for the variance of the stock, by the size of a project.
TYPICAL_VARIANCES = {"a farm": 150.0, "a group of farms": 500.0, "a region": 2000.0}
SPREAD = Parameter(
    None,
    "Spread of the stock",
    "Its standard deviation between points, the square root of the variance: 10 to 15 on a farm, "
    "about 22 over a group of farms, and up to 45 across a region.",
    unit="t C/ha",
    low=VARIANCES[0] ** 0.5,
    high=VARIANCES[1] ** 0.5,
)


@dataclass(frozen=True, kw_only=True)
class SoilInputs:
    variance: float = declared(
        500.0,
        "Variance of the stock",
        "How much soil carbon varies between points: 100 to 225 on a farm, 2,000 in a region.",
        unit="(t C/ha)²",
        low=VARIANCES[0],
        high=VARIANCES[1],
        plausible=(25, 10_000),
    )
    r2: float = declared(
        0.3,
        "Map quality r²",
        "The share of the stock's variance which the map explains: 0 is useless, 1 is perfect.",
        high=HIGHEST_R2,
        plausible=(0, 0.8),
        hint=SHARE,
    )
    strata: int = declared(
        5,
        "Strata",
        "Zones that are sampled separately, such as soil types or farms.",
        low=1,
        high=limits.STRATA,
    )
    strata_r2: float = declared(
        0.1,
        "Share that strata explain",
        "Of the stock's variance, for strata that are known without the map.",
        high=HIGHEST_R2,
        hint=SHARE,
        plausible=(0, 0.7),
    )
    overlap: float = declared(
        1.0,
        "Overlap of strata and map",
        "1 if the weaker of the two tells nothing new, 0 if what they explain adds up.",
        high=1,
    )
    correlation: float = declared(
        0.7,
        "Correlation between visits",
        "How closely the two stocks at one point agree; about 0.7 in the field.",
        high=0.999,
        plausible=(0, 0.95),
    )
    r2_change: float = declared(
        0.0,
        "Map r² for the change",
        "The share of the variance of the change that the map explains; usually near 0.",
        high=HIGHEST_R2,
        plausible=(0, 0.5),
    )
    core_sd: float = declared(
        5.0,
        "Spread between cores",
        "The standard deviation of cores a few metres apart: all that a composite averages away.",
        unit="t C/ha",
        high=1e4,
        plausible=(0, 30),
    )
    lab_error: float = declared(
        0.0,
        "Lab error",
        "The standard deviation of one measurement, if the variance does not include it.",
        unit="t C/ha",
        high=1e4,
        plausible=(0, 15),
    )
    control_variance: float | None = declared(
        None,
        "Variance on control sites",
        "What is left within their strata. The project's own, unless given.",
        unit="(t C/ha)²",
        high=VARIANCES[1],
        blank="the same",
        plausible=(25, 10_000),
    )
