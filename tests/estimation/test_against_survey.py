"""Numbers from R's survey package; tests/data/survey_reference.R wrote them."""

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
    used = "linearized" if row.model == "hte" else method
    assert fit.se_method == used
    assert fit.mean == pytest.approx(row.mean, rel=1e-10)
    assert fit.standard_error == pytest.approx(getattr(row, used), rel=1e-9)
