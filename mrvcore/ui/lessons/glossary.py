"""The words that the dashboard uses."""

GLOSSARY = {
    "Bias": "The average error over many campaigns. An unbiased estimator is right on average.",
    "Buffer": "The share of credits that a standard holds back in case the carbon is lost again.",
    "Campaign": "One round of soil sampling.",
    "Compact patches": "Strata of neighbouring land. They spread a sample evenly, with no map.",
    "Confidence interval": "A range built so that a stated share of such ranges, often 95 %, "
    "holds the truth.",
    "Covariate": "A value known everywhere in the area, such as a satellite index or a soil map.",
    "Coverage": "The share of intervals that really hold the truth.",
    "Deduction": "The share of the measured gain that a standard withholds for uncertainty.",
    "Degrees of freedom (df)": "The samples less the numbers fitted. With few, intervals widen.",
    "Equivalent soil mass": "Comparing the same mass of soil each time, and not the same depth, "
    "so that compaction does not pass for a gain.",
    "g-weight": "The factor by which regression adjusts a point's weight, and the standard error "
    "that is built on it.",
    "Jackknife": "A standard error from leaving out each point in turn. It errs on the wide side.",
    "Kriging": "A model-based estimate that weights the samples by a variogram. Its interval holds "
    "only if the variogram is right.",
    "Margin of error": "Half the width of a confidence interval.",
    "Model-assisted": "A random sample gives the answer, and a model sharpens it. A wrong model "
    "costs only precision.",
    "Model-based": "The model gives the answer. If it is wrong, so is the answer.",
    "Monte Carlo error": "The uncertainty in a simulated figure, because replicates are finite.",
    "MRV": "Monitoring, reporting and verification: how a project proves its carbon.",
    "Neyman allocation": "More points for the strata in which the soil varies more.",
    "Nugget": "The share of the variation that has no spatial pattern: noise.",
    "Paired design": "The second campaign returns to the first one's points.",
    "Plain mean (HTE)": "The Horvitz-Thompson estimator: the samples' mean, weighted by design.",
    "Power": "The chance that a test detects a change that is really there.",
    "Probability sample": "Points drawn at random, each place with a known chance above zero.",
    "r²": "The share of the stock's variance that the map explains, from 0 to 1.",
    "Range": "The distance beyond which two points tell nothing, or almost nothing, of each other.",
    "Regression (SRE)": "The simple regression estimator: the plain mean, corrected along a line "
    "fitted to the map. With strata or more covariates it is called GREG.",
    "Replicate": "One simulated campaign.",
    "Sill": "The height at which a variogram levels off: the variance, nugget included.",
    "Spare point": "A random point that stands in for one that cannot be sampled.",
    "Standard error (SE)": "The typical distance between an estimate and the truth.",
    "Stock": "The organic carbon in the soil down to a stated depth, in t C/ha.",
    "Stratum": "A part of the area that is sampled on its own. The plural is strata.",
    "t C and t CO2e": "A tonne of carbon is 44/12 tonnes of CO2. Stocks are in t C, credits in "
    "t CO2e.",
    "Variance": "The mean squared distance from the mean. Its root is the standard deviation.",
    "Variance ratio": "An estimator's variance over the plain mean's; lower is better. The paper "
    "calls it the precision gain.",
    "Variogram": "Half the mean squared difference between two points, by their distance.",
}
