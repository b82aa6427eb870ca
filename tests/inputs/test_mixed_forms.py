"""Any mix of the forms that field files take gives the clean file's result."""

import io

import numpy as np
import openpyxl
import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from mrvcore import InputError, estimate
from mrvcore.analysis.request import Covariate
from mrvcore.inputs.tables.reader import Join, Source
from tests.support import analysed, sample_rows, source, text

UNITS = {"t/ha": 1, "Mg C ha-1": 1, "kg/m2": 0.1, "kg C m⁻²": 0.1, "g/m²": 100}
SUMMARIES = {
    "Keskiarvo": np.mean,
    "Σ": np.sum,
    "平均": np.mean,
    "Odchylenie": lambda values: np.std(values, ddof=1),
    "Mediana": np.median,
}
HEADERS = {
    "in the name": lambda unit: [["point", "zone", f"SOC ({unit})", "cover (%)"]],
    "in a row": lambda unit: [["point", "zone", "soc", "cover"], ["", "", unit, "%"]],
    "below notes": lambda unit: [
        ["point", "zone", "soc", "cover"],
        ["", "", "dry combustion", "from Sentinel"],
        ["", "", f"[{unit}]", "[%]"],
    ],
    "split": lambda unit: [["", "", "soc", "cover"], ["point", "zone", unit, "%"]],
    "over years": lambda unit: [
        ["point", "zone", f"soc [{unit}]", "cover %"],
        ["", "", 2025, 2024],
    ],
}


def workbook(rows):
    """With the last column's numbers stored as fractions and shown as percentages."""
    book, out = openpyxl.Workbook(), io.BytesIO()
    for number, row in enumerate(rows, start=1):
        book.active.append([None if cell == "" else cell for cell in row])
        if row and isinstance(row[-1], float):
            cell = book.active.cell(number, len(row), row[-1] / 100)
            cell.number_format = "0.0%"
    book.save(out)
    return out.getvalue()


@settings(max_examples=200, deadline=None, derandomize=True, phases=[Phase.generate])
@given(
    seed=st.integers(0, 1000),
    n=st.sampled_from([9, 20, 48]),
    unit=st.sampled_from(list(UNITS)),
    header=st.sampled_from(list(HEADERS)),
    titles=st.sampled_from([[], [["Soil survey 2025"], []], [["Lab report", "no. 7"], []]]),
    summaries=st.lists(st.sampled_from(list(SUMMARIES)), max_size=3, unique=True),
    apart=st.booleans(),
    footnote=st.sampled_from(
        [[], [["* Dried at 40 °C, and sieved to 2 mm"]], [[], ["Source: own"]]]
    ),
    saved_as=st.sampled_from([",", ";", "\t", "xlsx"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    joined=st.booleans(),
)
def test_any_mix(
    seed, n, unit, header, titles, summaries, apart, footnote, saved_as, encoding, joined
):
    clean = [[*row[:3], round(100 * row[3], 1)] for row in sample_rows(n, seed)[1:]]
    body = [[*row[:2], round(row[2] * UNITS[unit], 4), row[3]] for row in clean]
    columns = list(zip(*body, strict=True))[2:]
    median_is_tied = any(column.count(np.median(column)) > 1 for column in columns)
    assume(not (median_is_tied and "Mediana" in summaries))  # the next test has that case
    below = [
        [name, "", *(round(float(SUMMARIES[name](c)), 4) for c in columns)] for name in summaries
    ]
    rows = [*titles, *HEADERS[header](unit), *body, *[[]] * apart, *below, *footnote]
    if saved_as == ";":
        rows = [[str(c).replace(".", ",") if isinstance(c, float) else c for c in r] for r in rows]
    samples = source(
        workbook(rows) if saved_as == "xlsx" else text(rows, saved_as).encode(encoding)
    )
    if joined:
        ids = source([["id", "soc"], *([row[0].lower(), ""] for row in clean[::-1])], "ids.csv")
        samples = Source(ids.file, joins=(Join(samples.file, "id=point"),))

    soc, cover = np.array([row[2:] for row in clean]).T
    expected = {
        "hte": estimate(soc),
        "regression": estimate(soc, covariates=cover, population_means=55),
    }
    mixed = analysed(samples, covariates=(Covariate("cover", 55),), area=10)
    assert mixed.n == n
    for name, per_hectare in expected.items():
        for figure in ("mean", "standard_error"):
            total = mixed.total(getattr(mixed.estimates[name], figure))
            assert total == pytest.approx(10 * getattr(per_hectare, figure))


def test_a_median_that_several_samples_share_is_kept_with_a_warning():
    stocks = [81.46, 44.26, 65.13, 65.13, 79.47, 67.26, 60.25, 66.96, 53.93]
    rows = [["point", "soc"], *([f"P{k}", soc] for k, soc in enumerate(stocks))]
    analysis = analysed([*rows, ["Mediana", 65.13]])
    assert analysis.n == 10
    assert "row 11 is unlike the others" in analysis.warnings[0]


def tidy_tables(rng):
    n, digits = rng.integers(4, 40), rng.integers(0, 3)
    soc, ndvi = rng.normal(60, 12, n).round(digits), rng.uniform(0.3, 0.8, n).round(2)
    yield [["soc"], *zip(soc, strict=True)]
    yield [["id", "soc", "ndvi"], *zip(range(1, n + 1), soc, ndvi, strict=True)]
    yield [["id", "soc"], *zip([*(f"P{k}" for k in range(1, n)), "P2b"], soc, strict=True)]
    zones = rng.choice(["clay", "sand", "peat", ""], n, p=[0.6, 0.3, 0.05, 0.05])
    yield [["zone", "soc", "ndvi"], *zip(zones, soc, ndvi, strict=True)]
    layers = [
        [
            "ABCDEFGHIJ"[core],
            top,
            top + 10,
            round(rng.uniform(0.5, 3), 2),
            round(rng.uniform(1.1, 1.4), 1),
        ]
        for core in range(rng.integers(2, 10))
        for top in range(0, 10 * rng.integers(1, 4), 10)
    ]
    yield [["core", "top", "bottom", "oc", "bd"], *layers]


def test_a_tidy_table_keeps_every_row():
    rng = np.random.default_rng(1)
    for rows in (rows for _ in range(100) for rows in tidy_tables(rng)):
        assert source(rows).table().omissions == (), text(rows)


@pytest.mark.parametrize(
    ("name", "tonnes"),
    [
        *((name, 12 / 44) for name in ("soc (t/ha CO2e)", "soc (teqCO2/ha)", "soc_co2e")),
        *((name, 12 / 44) for name in ("soc (t CO2-Äq./ha)", "soc CO₂e (t/ha)")),
        *((name, 10) for name in ("socKgM2", "soc（kg/m2）", "soc, кг/м²", "soc (kg/qm)")),
        ("soc (t/hm2)", 1),
        *((name, None) for name in ("soc_tpa", "soc_tons_ac", "soc ('000 t/ha)")),
    ],
)
def test_a_unit_is_converted_or_named(name, tonnes):
    analysis = analysed([[name], *([row[2]] for row in sample_rows()[1:])], target=name, area=1)
    assert analysis.total(1) == (tonnes and pytest.approx(tonnes))
    assert any("not understood" in text for text in analysis.warnings) == (tonnes is None)


def test_a_name_that_looks_like_a_unit_is_kept_under_a_unit():
    rows = [["", "kg/m2", "%"], ["point", "soc", "C/N"], ["P1", 5.1, 11.2], ["P2", 4.8, 10.4]]
    assert source(rows).table(["soc"]).numbers("C/N").tolist() == [11.2, 10.4]


def test_a_column_of_units():
    rows = [["soc", "unit"], *([row[2], "kg/m2"] for row in sample_rows()[1:])]
    assert analysed(rows, area=1).total(1) == 10
    with pytest.raises(InputError, match="different units"):
        analysed([*rows, [55, "%"]])


def test_means_by_group_at_the_foot_and_a_bare_sum():
    rows = [row[:3] for row in sample_rows(12)]
    means = [
        [f"Snitt {zone}", zone, round(np.mean([r[2] for r in rows if r[1] == zone]), 2)]
        for zone in ("Côte", "Große Wiese")
    ]
    assert analysed(rows + means).n == 12
    column = [row[2:] for row in rows]
    with_sum = analysed([*column, [round(sum(value for (value,) in column[1:]), 2)]])
    assert with_sum.n == 13
    assert "row 14 looks like a total" in with_sum.warnings[0]


def test_a_total_under_the_strata_in_any_language():
    areas = source("zone,area\nCôte,120\nGroße Wiese,280\n合计,400")
    assert analysed(sample_rows(), stratum="zone", strata=areas).area == 400
    with pytest.raises(InputError, match="own unit"):
        analysed(
            sample_rows(), stratum="zone", strata=source("zone,Shape_Area\nCôte,1\nGroße Wiese,2")
        )
