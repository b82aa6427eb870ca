"""The words that the dashboard uses."""

GLOSSARY = {
    "Admitted": "Allowed by the standard. Where its text is silent, a plan is called unsettled.",
    "Aggregator": "A developer who joins many farms' fields into one project.",
    "Allocation": "How the samples are shared among the strata: usually by their areas.",
    "Baseline": "The first campaign, or what the soil would have done without the project.",
    "Bias": "The average error over many campaigns. An unbiased estimator is right on average.",
    "Boundary": "The outline of the project's land, from a map file.",
    "Break-even": "The value of an input at which a project neither gains nor loses.",
    "Buffer": "The share of credits that a standard holds back in case the carbon is lost again.",
    "Bulk density": "The dry mass of a volume of soil. It turns a carbon content into a stock.",
    "Campaign": "One round of soil sampling.",
    "Cluster": "Points that were drawn together, such as those in one field or on one control "
    "site.",
    "Compact patches": "Strata of neighbouring land. They spread a sample evenly, with no map.",
    "Composite sample": "Several cores from one point, mixed and analysed as one.",
    "Confidence interval": "A range built so that a stated share of such ranges, often 95 %, holds "
    "the truth.",
    "Control site": "Land that is farmed as before. Its change is taken off the project's.",
    "Coordinate system (CRS)": "How a file's coordinates lie on the earth. An EPSG code names one.",
    "Core": "One cylinder of soil, taken with an auger.",
    "Correlation": "How closely two values move together: 0 is not at all, and 1 is wholly.",
    "Covariance family": "The shape of a variogram's curve, such as spherical, exponential or "
    "Matérn.",
    "Covariate": "A value known everywhere in the area, such as a satellite index or a soil map.",
    "Coverage": "The share of intervals that really hold the truth.",
    "Credit": "A tonne of CO2e that a standard certifies, and that can be sold.",
    "Crediting period": "The years in which a project may earn credits.",
    "Cross-fitting": "Predicting each fold, or part, of the samples with a model trained on the "
    "others, so that overfitting cannot narrow the interval.",
    "Deduction": "The share of the measured gain that a standard withholds for uncertainty.",
    "Degrees of freedom (df)": "The samples less the numbers fitted. With few, intervals widen.",
    "Design": "The rule by which the points are drawn.",
    "Design effect": "A design's variance over that of a simple random sample of as many points. "
    "At 2, a hundred points are worth fifty independent ones.",
    "Detection limit": "The least carbon that the lab can measure.",
    "Discount rate": "How much less money is worth for each year that one must wait for it.",
    "Equivalent soil mass": "Comparing the same mass of soil each time, and not the same depth, so "
    "that compaction does not pass for a gain.",
    "Estimator": "A rule that turns the samples into an estimate.",
    "Field pack": "The points, maps and sheets that a crew takes to the land.",
    "Fields, then points": "Two-stage sampling: fields are drawn at random, and then several "
    "points in each.",
    "g-weight": "The factor by which regression adjusts a point's weight, and the standard error "
    "that is built on it.",
    "Gaussian": "Bell-shaped: the normal distribution.",
    "Growing scatter": "Stocks that vary more where the map is high. The heteroscedastic estimator "
    "allows for it.",
    "Honest interval": "One that holds the truth about as often as it claims.",
    "Hot spot": "A small patch of very high stock, such as peat.",
    "Intraclass correlation": "The share of the variance that lies between fields. It is also how "
    "alike two points of one field are.",
    "Jackknife": "A standard error from leaving out each point in turn. It errs on the wide side.",
    "Kriging": "A model-based estimate that weights the samples by a variogram. Its interval holds "
    "only if the variogram is right.",
    "Leakage": "Emissions that a project pushes onto other land.",
    "Learned model": "A working model that can bend, such as a spline, kernel, nearest neighbours, "
    "random forest or neural network. It is also called a learner.",
    "Ledger": "The account of gains and losses over the periods. A loss is made good before more "
    "credits are issued.",
    "Linearized standard error": "The usual survey formula, from the weighted residuals in each "
    "stratum.",
    "Margin of error": "Half the width of a confidence interval, or its half-width.",
    "Mixed model": "A working model with a level for each farm, drawn towards the mean of all "
    "farms.",
    "Model-assisted": "A random sample gives the answer, and a model sharpens it. A wrong model "
    "costs only precision.",
    "Model-based": "The model gives the answer. If it is wrong, so is the answer.",
    "Monte Carlo error": "The uncertainty in a simulated figure, because replicates are finite.",
    "MRV": "Monitoring, reporting and verification: how a project proves its carbon.",
    "NDVI": "A satellite index of how green the land is, and a common covariate.",
    "Net present value (NPV)": "All income less all costs, each discounted to today.",
    "Neyman allocation": "More points for the strata in which the soil varies more.",
    "Nugget": "The share of the variation that has no spatial pattern: noise.",
    "Overfitting": "Fitting the noise in the samples, so that a model looks better than it is.",
    "Overlap": "How far strata and a map tell the same thing: 1 if the weaker adds nothing, 0 if "
    "their gains add up.",
    "Paired design": "The second campaign returns to the first one's points.",
    "Payback": "The year from which a project's income so far covers its costs so far.",
    "Permanence": "How long the carbon must stay in the soil.",
    "Pilot": "A small first survey, which measures the variance for planning the real one.",
    "Plain mean (HTE)": "The Horvitz-Thompson estimator: the samples' mean, weighted by design.",
    "Population": "All the land about which the estimate speaks.",
    "Power": "The chance that a test detects a change that is really there.",
    "Probability sample": "Points drawn at random, each place with a known chance above zero.",
    "Quantile": "The value below which a stated share lies. A margin of error is a quantile of "
    "Student's t, or of the normal distribution, times the standard error.",
    "Range": "The distance beyond which two points tell nothing, or almost nothing, of each other.",
    "Raster": "A map that is made of square cells, usually in a GeoTIFF file.",
    "Reference mass": "The mass of soil per hectare at which equivalent soil mass compares stocks.",
    "Regression (SRE)": "The simple regression estimator: the plain mean, corrected along a line "
    "fitted to the map. With strata or more covariates it is called GREG.",
    "Replicate": "One simulated campaign.",
    "Residual": "A measured value less what the model predicts for it.",
    "Revisiting": "Sampling the same points again. It is also called a paired design.",
    "r²": "The share of the stock's variance that the map explains, from 0 to 1.",
    "Scan": "A cheap reading of a sample, such as a spectrum. In two-phase sampling, many points "
    "are scanned and some of them go to the lab.",
    "Seed": "The number that fixes a random draw, so that anyone can repeat it.",
    "Sequestration rate": "The carbon that the soil gains in a year, in t C/ha.",
    "Significance level": "The chance that a test reports a change where there is none.",
    "Sill": "The height at which a variogram levels off: the variance, nugget included.",
    "Simple random sample": "Points drawn one by one, with the same chance for every place.",
    "Skew-aware interval": "An interval that reaches further on the side of the long tail.",
    "Skewness": "How lopsided the stocks are: 0 for a bell shape, and more where a few are very "
    "high.",
    "SOC": "Soil organic carbon.",
    "Spare point": "A random point that stands in for one that cannot be sampled.",
    "Spread": "The standard deviation of the stock.",
    "Standard": "The rule book under which credits are issued, such as Verra's VM0042.",
    "Standard deviation (SD)": "The typical distance between one point's value and the mean.",
    "Standard error (SE)": "The typical distance between an estimate and the truth.",
    "Stock": "The organic carbon in the soil down to a stated depth, in t C/ha.",
    "Stratum": "A part of the area that is sampled on its own. The plural is strata.",
    "t C and t CO2e": "A tonne of carbon is 44/12 tonnes of CO2. Stocks are in t C, credits in t "
    "CO2e.",
    "t test": "A check of whether a mean is further from zero than chance would take it.",
    "Tolerance": "How far coverage may stray from the confidence level before an interval fails.",
    "Variance": "The mean squared distance from the mean. Its root is the standard deviation.",
    "Variance ratio": "An estimator's variance over the plain mean's; lower is better. The paper "
    "calls it the precision gain.",
    "Variogram": "Half the mean squared difference between two points (the semivariance), by "
    "their distance.",
    "Verification": "An independent auditor's check of a period's result, before credits are "
    "issued.",
    "Working model": "The model that sharpens a model-assisted estimate. It need not be right.",
}
