"""IronCalc, a spreadsheet engine, evaluates the workbook's formulas."""

import io
from dataclasses import replace

import ironcalc
import openpyxl
import pytest

from mrvcore.economics import Scenario, advise
from mrvcore.economics.assumptions.presets import AGGREGATOR
from mrvcore.economics.formula.cash_flow import cash_flow
from mrvcore.report.workbook import workbook
from tests.economics.cases import LONG_LIFE

SCENARIOS = [
    Scenario(),
    Scenario(**LONG_LIFE, map_price_per_ha=2, fix="design", lab_error=3, control_cost=60),
    Scenario(rule="gold-standard", fix="design", years=2.5, crediting_years=9, farmer_payment=4),
    Scenario(rule="gold-standard", area=20_000, years=2.5, crediting_years=9, farmer_payment=4),
    Scenario(area=50, variance=150, control_variance=90),
    Scenario(rule="crcf", area=1e6, discount=0.05),
    Scenario(**AGGREGATOR),
    Scenario(**AGGREGATOR, fix="design", sampling="strata-regression"),
    Scenario(control_sites=4, field_cost=300),
    Scenario(rule="accu", permanence=25, crediting_years=25),
]


def evaluated(content, folder, changes=(), **typed):
    """openpyxl saves no results, so every figure that comes back was calculated."""
    book = openpyxl.load_workbook(io.BytesIO(content))
    for row, change in enumerate(changes, start=2):
        book["Ledger"].cell(row, 2, change)
    for name, value in typed.items():
        [(sheet, cell)] = book.defined_names[name].destinations
        book[sheet][cell] = value
    book.save(folder / "typed.xlsx")
    model = ironcalc.load_from_xlsx(str(folder / "typed.xlsx"), "en", "UTC", "en")
    model.evaluate()
    return {
        sheet.title: [[model.get_cell_value(index, c.row, c.column) for c in row] for row in sheet]
        for index, sheet in enumerate(book)
    }


def near(cells):
    return [c if c and isinstance(c, str) else pytest.approx(c or 0, rel=1e-5) for c in cells]


def assert_figures(sheets, proposal):
    cash = proposal.cash_flow
    expected = [cash.npv, cash.payback_year or "never", cash.most_at_risk, cash.credits]
    assert [row[1] for row in sheets["Summary"][2:7]] == near(
        [*expected, cash.cost_per_credit or "none"]
    )
    rows = [row for row in sheets["Cash flow"][1:] if row[0] != ""]
    assert [row[0] for row in rows] == [year.year for year in cash.years]
    assert [row[9] for row in rows] == pytest.approx([year.net for year in cash.years], rel=1e-5)


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_formulas_give_the_products_figures_and_the_stored_ones(scenario, tmp_path):
    content = workbook(advise(scenario))
    sheets = evaluated(content, tmp_path)
    assert_figures(sheets, advise(scenario).proposal)
    for sheet in openpyxl.load_workbook(io.BytesIO(content), data_only=True):
        for stored, calculated in zip(sheet.values, sheets[sheet.title], strict=True):
            assert [v or 0 for v in stored] == near(calculated)


def test_formulas_follow_the_inputs(tmp_path):
    typed = LONG_LIFE | {"price": 55, "rate": 0.5, "years": 3, "variance": 300, "cores": 2}
    proposal = advise(Scenario()).proposal
    model = replace(proposal.model, scenario=replace(proposal.model.scenario, **typed))
    sheets = evaluated(workbook(advise(Scenario())), tmp_path, samples=500, **typed)
    assert_figures(sheets, replace(proposal, model=model, n=500))


@pytest.mark.parametrize("rule", ["vm0042", "gold-standard"])
@pytest.mark.parametrize("changes", [[3, -2, 0.1, 6], [-1, 4, 2, -3], [2, -9, 1, 1]])
def test_typed_periods_are_booked_as_the_ledger_books_them(rule, changes, tmp_path):
    advice = advise(Scenario(rule=rule, crediting_years=20))
    survey = advice.proposal
    ledger = survey.model.book(changes, *survey.precision)
    sheets = evaluated(workbook(advice), tmp_path, changes)
    assert [row[7] for row in sheets["Ledger"][1:5]] == near(ledger.issued)
    assert [row[9] for row in sheets["Ledger"][1:5]] == near(ledger.sold)
    value = cash_flow(survey.model, ledger, survey.campaign_cost).npv
    assert sheets["Summary"][2][1] == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize(
    ("typed", "check"),
    [
        ({"control_samples": 0}, "Has any controls that it demands"),
        ({"years": 10, "crediting_years": 20}, "Re-measures often enough"),
        ({"strata": 1}, "Has the strata that the standard demands"),
        ({"samples": 376}, "Keeps to the budget"),
        ({"variance": 5000}, "Meets any floor on the samples"),
    ],
)
def test_a_survey_that_would_be_refused_is_flagged(typed, check, tmp_path):
    sheets = evaluated(workbook(advise(Scenario(budget=150_000))), tmp_path, **typed)
    assert [row[0] for row in sheets["Summary"] if row[1] == "NO"] == [check]


def test_a_life_beyond_the_table_gives_no_figure(tmp_path):
    sheets = evaluated(workbook(advise(Scenario())), tmp_path, crediting_years=150)
    assert sheets["Summary"][2][1] == "see the years on Inputs"


def test_users_text_is_no_formula():
    content = workbook(advise(Scenario(name="=1+1", currency="=A1")))
    title = openpyxl.load_workbook(io.BytesIO(content))["Summary"]["A1"]
    assert (title.value, title.data_type) == ("=1+1", "s")
