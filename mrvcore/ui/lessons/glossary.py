"""The words that the dashboard uses."""

GLOSSARY = {
    "Admitted": "Allowed by the standard. Where its text is silent, a plan is called unsettled.",
    "Aggregator": "A developer who joins many farms' fields into one project.",
    "Allocation": "How the samples are shared among the strata: usually by their areas.",
    "Analyte": "One thing that a lab measures in a sample, such as carbon or bulk density.",
    "Attribute": "A column in a map file, which gives each polygon a value such as its farm.",
    "Band": "One of several maps in a raster file.",
    "Baseline": "The first campaign, or what the soil would have done without the project.",
    "Bias": "The average error over many campaigns. An unbiased estimator is right on average.",
    "Boundary": "The outline of the project's land, from a map file.",
    "Break-even": "The value of an input at which a project neither gains nor loses.",
    "Buffer": "The share of credits that a standard holds back in case the carbon is lost again.",
    "Bulk density": "The dry mass of a volume of soil. It turns a carbon content into a stock.",
    "Campaign": "One round of soil sampling.",
    "Carbon content": "The share of the soil's mass that is organic carbon, in % or g/kg.",
    "Cash flow": "The money that comes in and goes out, year by year.",
    "Cell": "One square of a raster or of a simulated field. It has a single value.",
    "Cluster": "Points that were drawn together, such as those in one field or on one control "
    "site.",
    "Coarse fragments": "Stones and gravel. The soil that is left without them is the fine earth.",
    "Compact patches": "Strata of neighbouring land. They spread a sample evenly, with no map.",
    "Composite sample": "Several cores from one point, mixed and analysed as one.",
    "Confidence interval": "A range built so that a stated share of such ranges, often 95 %, holds "
    "the truth.",
    "Confidence level": "The share of confidence intervals that should hold the truth.",
    "Control site": "Land that is farmed as before. Its change is taken off the project's.",
    "Coordinate system (CRS)": "How a file's coordinates lie on the earth. An EPSG code names one.",
    "Core": "One cylinder of soil, taken with an auger.",
    "Correlation": "How closely two values move together: 0 is not at all, and 1 is wholly.",
    "Covariance": "How two values vary together: their correlation times both standard deviations.",
    "Covariance family": "The shape of a variogram's curve, such as spherical, exponential or "
    "Matérn.",
    "Covariate": "A value known everywhere in the area, such as a satellite index or a soil map.",
    "Coverage": "The share of intervals that really hold the truth.",
    "Credit": "A tonne of CO2e that a standard certifies, and that can be sold.",
    "Crediting period": "The years in which a project may earn credits.",
    "Critical band": "The values of the t statistic that chance alone gives 19 times in 20.",
    "Cross-fitting": "Predicting each fold, or part, of the samples with a model trained on the "
    "others, so that overfitting cannot narrow the interval.",
    "Deduction": "The share of the measured gain that a standard withholds for uncertainty.",
    "Degrees of freedom (df)": "The samples less the numbers fitted. With few, intervals widen.",
    "Depth increment": "One layer of a core, such as 0 to 15 cm, which the lab analyses by itself.",
    "Design": "The rule by which the points are drawn.",
    "Design effect": "A design's variance over that of a simple random sample of as many points. "
    "At 2, a hundred points are worth fifty independent ones.",
    "Detection limit": "The least carbon that the lab can measure.",
    "Difference estimator": "The map's mean, plus the map's mean error at the samples. It fits no "
    "slope.",
    "Discount rate": "How much less money is worth for each year that one must wait for it.",
    "Easting and northing": "Coordinates on a flat map, usually in metres to the east and the "
    "north.",
    "Ecoregion": "A large area with one kind of climate and natural vegetation.",
    "Encoding": "How a text file stores its letters, such as UTF-8. With the wrong one, accents "
    "look garbled.",
    "Equivalent soil mass": "Comparing the same mass of soil each time, and not the same depth, so "
    "that compaction does not pass for a gain.",
    "Estimator": "A rule that turns the samples into an estimate.",
    "Extrapolation": "Using a fitted line or curve beyond the values that were sampled.",
    "Field pack": "The points, maps and sheets that a crew takes to the land.",
    "Fields, then points": "Two-stage sampling: fields are drawn at random, and then several "
    "points in each.",
    "g-weight": "The factor by which regression adjusts a point's weight, and the standard error "
    "that is built on it.",
    "Gaussian": "Bell-shaped: the normal distribution.",
    "GIS": "A geographic information system: a program for maps, such as QGIS. Its zonal mean is a "
    "raster's mean inside a boundary.",
    "Grid table": "A table of the map's values all over the area, with a row for each cell.",
    "Growing scatter": "Stocks that vary more where the map is high. The heteroscedastic estimator "
    "allows for it.",
    "Honest interval": "One that holds the truth about as often as it claims.",
    "Hot spot": "A small patch of very high stock, such as peat.",
    "Inclusion probability": "A place's chance of being drawn.",
    "Influential point": "A sample that moves the estimate much more than the others do.",
    "Intraclass correlation": "The share of the variance that lies between fields. It is also how "
    "alike two points of one field are.",
    "Jackknife": "A standard error from leaving out each point in turn. It errs on the wide side.",
    "k-means": "A way to sort places into groups whose members are close together, or alike.",
    "Kernel": "A learned model that builds a smooth surface from many small bumps.",
    "Kriging": "A model-based estimate that weights the samples by a variogram. Its interval holds "
    "only if the variogram is right.",
    "Lab error": "The noise that the lab adds to a measurement.",
    "Lab sheet": "A table of carbon content and bulk density, with a row for each layer of each "
    "core.",
    "Leakage": "Emissions that a project pushes onto other land.",
    "Learned model": "A working model that can bend, such as a spline, kernel, nearest neighbours, "
    "random forest or neural network. It is also called a learner.",
    "Least squares": "Fitting a line or curve so that its squared misses add up to the least.",
    "Ledger": "The account of gains and losses over the periods. A loss is made good before more "
    "credits are issued.",
    "Linearized standard error": "The usual survey formula, from the weighted residuals in each "
    "stratum.",
    "Map file": "A file of shapes and their places: GeoJSON, GeoPackage, a shapefile, KML for "
    "Google Earth, or GPX for a GPS.",
    "Margin of error": "Half the width of a confidence interval, or its half-width.",
    "Mixed model": "A working model with a level for each farm, drawn towards the mean of all "
    "farms.",
    "Model-assisted": "A random sample gives the answer, and a model sharpens it. A wrong model "
    "costs only precision.",
    "Model-based": "The model gives the answer. If it is wrong, so is the answer.",
    "Money at risk": "How far a project's costs run ahead of its income, at the worst moment.",
    "Monte Carlo error": "The uncertainty in a simulated figure, because replicates are finite.",
    "MRV": "Monitoring, reporting and verification: how a project proves its carbon.",
    "NDVI": "A satellite index of how green the land is, and a common covariate.",
    "Nearest neighbours": "A learned model that averages the few samples with the most similar "
    "covariates.",
    "Net present value (NPV)": "All income less all costs, each discounted to today.",
    "Neural network": "A learned model that adds up many simple curves, which are all fitted "
    "together.",
    "Neyman allocation": "More points for the strata in which the soil varies more.",
    "No-data": "A raster's mark for a cell that has no value, such as −9999.",
    "Nugget": "The share of the variation that has no spatial pattern: noise.",
    "One-sided test": "A test that looks for a gain only. A two-sided test looks for a loss too.",
    "Over-crediting": "Issuing credits for more carbon than the soil stored.",
    "Overfitting": "Fitting the noise in the samples, so that a model looks better than it is.",
    "Overlap": "How far strata and a map tell the same thing: 1 if the weaker adds nothing, 0 if "
    "their gains add up.",
    "Paired design": "The second campaign returns to the first one's points.",
    "Payback": "The year from which a project's income so far covers its costs so far.",
    "Period": "The time from one campaign to the next. Each period is credited by itself.",
    "Permanence": "How long the carbon must stay in the soil.",
    "Pilot": "A small first survey, which measures the variance for planning the real one.",
    "Plain mean (HTE)": "The Horvitz-Thompson estimator: the samples' mean, weighted by design.",
    "Polygon": "One closed shape in a map file, such as a field.",
    "Population": "All the land about which the estimate speaks.",
    "Power": "The chance that a test detects a change that is really there.",
    "Precision": "How little an estimate varies from one campaign to the next. A precise one has a "
    "small standard error.",
    "Probability sample": "Points drawn at random, each place with a known chance above zero.",
    "Quantile": "The value below which a stated share lies. A margin of error is a quantile of "
    "Student's t, or of the normal distribution, times the standard error.",
    "Random forest": "A learned model that averages many decision trees. Each tree sorts the "
    "samples by yes-or-no questions about their covariates.",
    "Range": "The distance beyond which two points tell nothing, or almost nothing, of each other.",
    "Raster": "A map that is made of square cells, usually in a GeoTIFF file.",
    "Ratio estimator": "The plain mean, times the map's mean over the area, divided by its mean at "
    "the samples.",
    "Reference mass": "The mass of soil per hectare at which equivalent soil mass compares stocks.",
    "Regression (SRE)": "The simple regression estimator: the plain mean, corrected along a line "
    "fitted to the map. With strata or more covariates it is called GREG.",
    "Remote sensing": "Measuring the land from a satellite or an aircraft.",
    "Replicate": "One simulated campaign. Lab replicates are repeated measurements of one sample.",
    "Residual": "A measured value less what the model predicts for it.",
    "Reversal": "A loss of carbon for which credits were already issued.",
    "Revisiting": "Sampling the same points again. It is also called a paired design.",
    "r²": "The share of the stock's variance that the map explains, from 0 to 1.",
    "Scan": "A cheap reading of a sample, such as a spectrum. In two-phase sampling, many points "
    "are scanned and some of them go to the lab.",
    "Scenario": "One set of inputs, for a plan or for a simulation.",
    "Seed": "The number that fixes a random draw, so that anyone can repeat it.",
    "Sequestration rate": "The carbon that the soil gains in a year, in t C/ha.",
    "Significance level": "The chance that a test reports a change where there is none.",
    "Sill": "The height at which a variogram levels off: the variance, nugget included.",
    "Simple random sample": "Points drawn one by one, with the same chance for every place.",
    "Skew-aware interval": "An interval that reaches further on the side of the long tail.",
    "Skewness": "How lopsided the stocks are: 0 for a bell shape, and more where a few are very "
    "high.",
    "Slope": "How much the stock rises, on the fitted line, for each unit of the map.",
    "SOC": "Soil organic carbon.",
    "Spare point": "A random point that stands in for one that cannot be sampled.",
    "Spline": "A learned model that joins short curves into one smooth curve.",
    "Spread": "The standard deviation of the stock.",
    "Standard": "The rule book under which credits are issued: Verra's VM0042 in its Verified "
    "Carbon Standard (VCS), the Gold Standard, Australia's method for carbon credit units (ACCU), "
    "or the EU's carbon-farming rules (CRCF).",
    "Standard deviation (SD)": "The typical distance between one point's value and the mean.",
    "Standard error (SE)": "The typical distance between an estimate and the truth.",
    "Standardised": "Rescaled to a mean of 0 and a standard deviation of 1.",
    "Stock": "The organic carbon in the soil down to a stated depth, in t C/ha.",
    "Stratum": "A part of the area that is sampled on its own. The plural is strata, and a sample "
    "that is drawn in them is stratified.",
    "Student's t": "A bell shape with wider tails than the normal one. It widens an interval when "
    "the samples are few.",
    "Synthetic": "Made up by the computer, and not measured on real land.",
    "t C and t CO2e": "A tonne of carbon is 44/12 tonnes of CO2. Stocks are in t C, credits in t "
    "CO2e.",
    "t test": "A check of whether a mean is further from zero than chance would take it. Its t "
    "statistic is the mean over its standard error.",
    "Texture": "The soil's mix of sand, silt and clay.",
    "Tolerance": "How far coverage may stray from the confidence level before an interval fails.",
    "Typical miss": "How far an estimate usually lies from the truth: its standard error, if it "
    "has no bias.",
    "Variance": "The mean squared distance from the mean. Its root is the standard deviation.",
    "Variance ratio": "An estimator's variance over the plain mean's; lower is better. The paper "
    "calls it the precision gain.",
    "Variogram": "Half the mean squared difference between two points (the semivariance), by "
    "their distance.",
    "Verification": "An independent auditor's check of a period's result, before credits are "
    "issued.",
    "Weight": "The share of the area that one sample stands for.",
    "Working model": "The model that sharpens a model-assisted estimate. It need not be right.",
    "Zip plot": "Many simulated intervals, stacked with the worst on top, to show how they miss.",
}
