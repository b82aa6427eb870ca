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


@pytest.mark.parametrize(
    "lines",
    [
        "top,bottom,oc_pct,bd 10,30,1,1.5 0,10,2,1.2",
        "bottom,oc_pct,bd 10,2,1.2 30,1,1.5",
        "depth,oc_pct,bd 0-10,2,1.2 10-30,1,1.5",
    ],
)
def test_a_single_core_needs_no_id(run, lines):
    save("a.csv", "\n".join(lines.split()))
    assert run("stocks a.csv --depth 30").split() == ["core,stock,soil_mass", "1,54.0,4200.0"]


@pytest.mark.parametrize(
    "lines",
    [
        "top,bottom,oc_pct,bd 0,10,2,1.2 10,30,1,1.5 0,10,3,1.1",
        "bottom,oc_pct,bd 10,2,1.2 30,1,1.5 12,3,1.1 35,1,1.4",
        "bottom,oc_pct,bd 30,2,1.2 30,1,1.5",
    ],
)
def test_several_cores_need_an_id(run, lines):
    save("a.csv", "\n".join(lines.split()))
    assert "also needs --id" in run("stocks a.csv --depth 30", status=2)
