"""`estimate` and `change` find a lab sheet's columns as `stocks` does."""

import pytest

from tests.support import save


def save_sheet(name, gain=0, more=""):
    rows = [f"core,top,bottom,oc_pct,bd,stones{more and ',' + more}"]
    for core in range(6):
        for top, bottom in ((0, 10), (10, 30)):
            rows.append(f"K{core},{top},{bottom},{1 + core / 5 + gain},1.2,50{more and ',1'}")
    save(name, "\n".join(rows))


def test_the_columns_need_not_be_named(run):
    save_sheet("a.csv")
    save_sheet("b.csv", gain=0.1)
    named = "--id core --top top --bottom bottom --carbon oc_pct --density bd --coarse stones"
    for command, mean in (("estimate a.csv", 27), ("change a.csv b.csv --pair-by core", 1.8)):
        found = run(f"{command} --depth 30 --json")
        assert found == run(f"{command} --depth 30 {named} --json")
        assert found["estimates"][found["recommended"]]["mean"] == pytest.approx(mean)


def test_rivals_are_asked_about(run):
    save_sheet("a.csv", more="toc_pct")
    assert "'oc_pct' or 'toc_pct'" in run("estimate a.csv --depth 30", status=2)
