"""The largest inputs accepted, set well above real use. docs/hosting.md lists them."""

TABLE_BYTES = 200 * 2**20
RASTER_BYTES = 8 * 2**30
BOUNDARY_BYTES = 50 * 2**20
UNPACKED_MAP_BYTES = 4 * BOUNDARY_BYTES  # of one file in an archive, or a GeoParquet file
SCENARIO_BYTES = 2**20
PROJECT_BYTES = 1024 * 2**20  # packed or unpacked
UNPACKED_BYTES = 1024 * 2**20

ROWS = 2_000_000
COLUMNS = 1_000
TABLE_CELLS = 30_000_000
RASTER_CELLS = 1_000_000_000
RASTER_SIDE = 200_000
RASTER_BLOCK_BYTES = 256 * 2**20

CAMPAIGNS = 12
STRATA = 500
COVARIATES = 50
MODEL_CELLS = 50_000_000  # samples times the working model's columns
LEARNED_SAMPLES = 20_000
LEARNED_COVARIATES = 200  # each class of a class covariate counts
SPLITS = 100

SAMPLE_SIZE = 100_000  # simulated or drawn
PLANNED_SAMPLE_SIZE = 10_000_000
REPLICATES = 10_000_000
DRAWS = 100_000_000_000  # replicates times the sum of the sample sizes
LEARNER_RUNS = 20_000  # replicates times sample sizes times splits
QUICK_LEARNER_RUNS = 10_000_000
KRIGED_SAMPLES = 2_000
KRIGING_RUNS = 50_000  # replicates times sample sizes
PAGE_REPLICATES = 100_000
PAGE_DRAWS = 2_000_000_000
SEED = 2**32 - 1
