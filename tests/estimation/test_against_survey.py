"""Numbers from R's survey package; the R scripts in tests/data wrote them."""

from pathlib import Path

import pandas as pd
import pytest

from mrvcore import Design, estimate

DATA = Path(__file__).parents[1] / "data"
SAMPLE = pd.read_csv(DATA / "survey_sample.csv")
DESIGNS = {
    "simple": Design.simple(len(SAMPLE)),
    "weighted": Design.weighted(SAMPLE.weight),
    "stratified": Design.stratified(SAMPLE.stratum, {"clay": 50, "loam": 30, "sand": 20}),
}
ONE = {"covariates": SAMPLE.ndvi, "population_means": 0.555}
BY_STRATUM = {"clay": 0.60, "loam": 0.55, "sand": 0.45}
MODELS = {
    "hte": {},
    "one": ONE,
    "two": {"covariates": SAMPLE[["ndvi", "rain"]], "population_means": [0.555, 1405]},
    "heteroscedastic": ONE | {"model": "heteroscedastic"},
    "ratio": ONE | {"model": "ratio"},
    "separate": ONE | {"population_means": BY_STRATUM, "separate_slopes": True},
}
REFERENCE = list(pd.read_csv(DATA / "survey_reference.csv").itertuples())


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: f"{row.design}-{row.model}")
@pytest.mark.parametrize("method", ["linearized", "jackknife"])
def test_mean_and_standard_error(row, method):
    fit = estimate(SAMPLE.soc, design=DESIGNS[row.design], se_method=method, **MODELS[row.model])
    assert fit.se_method == method
    assert fit.mean == pytest.approx(row.mean, rel=1e-10)
    assert fit.standard_error == pytest.approx(getattr(row, method), rel=1e-9)


FIELDS = pd.read_csv(DATA / "survey_fields.csv")
FARMS = {"ash": 50, "elm": 30, "oak": 20}
FIELD_DESIGNS = {
    "by_area": Design.clustered(FIELDS.field),
    "equal_chances": Design.clustered(FIELDS.field, cluster_areas=FIELDS.area),
    "in_farms": Design.stratified(FIELDS.farm, FARMS, clusters=FIELDS.field),
    "crossing": Design.stratified(
        FIELDS.farm, FARMS, clusters=FIELDS.site, clusters_cross_strata=True
    ),
}
BY_FARM = {"covariates": FIELDS.ndvi, "population_means": {"ash": 0.60, "elm": 0.55, "oak": 0.45}}
FIELD_MODELS = {
    "hte": {},
    "one": BY_FARM | {"population_means": 0.555},
    "separate": BY_FARM | {"separate_slopes": True},
}
FIELD_REFERENCE = list(pd.read_csv(DATA / "survey_fields_reference.csv").itertuples())


@pytest.mark.parametrize("row", FIELD_REFERENCE, ids=lambda row: f"{row.design}-{row.model}")
def test_clusters(row):
    fit = estimate(FIELDS.soc, design=FIELD_DESIGNS[row.design], **FIELD_MODELS[row.model])
    assert fit.mean == pytest.approx(row.mean, rel=1e-10)
    assert fit.standard_error == pytest.approx(row.linearized, rel=1e-9)
    assert fit.jackknife.variance == pytest.approx(row.jackknife**2, rel=1e-9)
    assert fit.df == row.design_df - len(fit.slopes)
