import csv
import hashlib
import html
import io
import re

import openpyxl
import pytest

import mrvcore
from mrvcore.analysis.request import Covariate
from mrvcore.economics import Scenario
from mrvcore.explain.analysis.sentences import summary
from mrvcore.report.analysis_export import point_weights, workbook
from mrvcore.report.brief import brief
from mrvcore.report.spreadsheets import csv_text
from mrvcore.report.verification import report
from tests.support import NDVI, analysed, sample_rows, source, text

ROWS = sample_rows()
MARKUP = "</script><img src=x>"
FORMULA = "=SUM(A1:A9)"


def without_plotly(document):
    return document[document.index("<body>") :]


def with_awkward_text():
    rows = [
        [*ROWS[0][:3], MARKUP],
        *([r[0], [FORMULA, "b"][k % 2], *r[2:]] for k, r in enumerate(ROWS[1:])),
    ]
    strata = source([["zone", "area"], [FORMULA, 10], ["b", 30]])
    options = {"stratum": "zone", "strata": strata, "covariates": (Covariate(MARKUP, 0.57),)}
    return analysed(source(rows, f"{MARKUP}.csv"), unit=MARKUP, **options)


def test_the_report_holds_what_a_verifier_needs():
    content = text([*ROWS, ["X", "Côte", "NA", 0.5]])
    analysis = analysed(content, covariates=NDVI)
    body = html.unescape(without_plotly(report(analysis)))
    for needed in (
        hashlib.sha256(content.encode()).hexdigest(),
        mrvcore.__version__,
        summary(analysis),
        "Row 50 of samples.csv was left out",
        "simple random",
        "Σ (w g e)²",
        "Plotly.newPlot",
        "mrvcore estimate samples.csv --target soc --covariate ndvi=0.57",
    ):
        assert needed in body
    assert not re.search(r"""(src|href)=["']?http""", body)


def test_users_text_stays_text_in_documents():
    for document in (
        report(with_awkward_text()),
        brief(Scenario(currency=MARKUP, name=MARKUP), {MARKUP: Scenario()}),
    ):
        assert "<img" not in without_plotly(document)
        assert html.escape(MARKUP) in document


def test_users_text_stays_text_in_spreadsheets():
    analysis = with_awkward_text()
    cells = [
        c for row in openpyxl.load_workbook(io.BytesIO(workbook(analysis)))["Points"] for c in row
    ]
    assert {cell.data_type for cell in cells if cell.value == FORMULA} == {"s"}
    saved = csv_text(point_weights(analysis))
    assert next(csv.DictReader(io.StringIO(saved)))["stratum"] == f"'{FORMULA}"
    assert source(saved).table().labels("stratum").iloc[0] == FORMULA


def test_exported_weights_give_the_estimate_and_the_population_mean():
    analysis = analysed(ROWS, covariates=NDVI)
    points = point_weights(analysis)
    for name, estimate in analysis.estimates.items():
        assert sum(p[f"weight_{name}"] * p["value"] for p in points) == pytest.approx(estimate.mean)
    assert sum(p["weight_regression"] * p["covariate ndvi"] for p in points) == pytest.approx(0.57)
