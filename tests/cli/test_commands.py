import subprocess
import sys
import zipfile

import pytest

from mrvcore.analysis.estimates.figures import as_json
from mrvcore.cli import main
from mrvcore.inputs import example
from mrvcore.report.commands import request_command
from tests.project_support import PROJECTS
from tests.support import command_in, sample_rows, save, text, xlsx, zipped

ROW_KEYS = {"variance", "n", "estimator", "bias", "bias_mcse", "p_value", "coverage"}
ROW_KEYS |= {"coverage_mcse", "mc_variance", "variance_ratio"}


@pytest.mark.parametrize(
    "shape",
    ["", "--skew 2", "--hot-spots 0.02", "--curve 0.5", "--noise-growth 1", "--covariates 2"],
)
def test_simulate(run, shape):
    rows = run(f"simulate --variance 900 --r2 0.3 --n 5,40 --replicates 500 {shape} --json")["rows"]
    assert [row["estimator"] for row in rows] == ["HTE", "SRE-corr", "SRE-uncorr"] * 2
    assert all(row.keys() >= ROW_KEYS for row in rows)


def test_simulate_on_a_pilot(run):
    save("pilot.csv", text(sample_rows()))
    found = run("simulate --population pilot.csv --target soc --covariate ndvi --n 80 --json")
    assert found["rows"][1]["variance_ratio"] < 0.5
    assert "hides the tails" in found["warnings"][0]


def test_paper(run):
    assert run("paper").count("SRE-corr") == 66


def test_the_command_in_a_report_reproduces_it(run):
    strata = [["zone", "area", "ndvi"], ["Côte", 10, 0.5], ["Große Wiese", 30, 0.6]]
    save("my book.xlsx", xlsx(A=sample_rows(), B=sample_rows(seed=1), Areas=strata))
    found = run(
        "change 'my book.xlsx' 'my book.xlsx' --sheet before:A --sheet after:B --target soc "
        "--stratum zone --strata 'my book.xlsx' --covariate ndvi --separate --pair-by point "
        "--se-method jackknife --confidence 0.9 --report r.html --export w.xlsx --json"
    )
    assert found.keys() >= {"n", "area", "recommended", "warnings", "estimates"}
    assert found["estimates"]["hte"].keys() >= {"mean", "se", "df", "low", "high", "se_method"}
    assert run(command_in("r.html") + " --json") == found


def test_from_a_lab_sheet_and_maps_to_an_estimate(run):
    for file in (example.lab_sheet(), example.raster(), example.boundary(), example.samples()):
        save(file.name.removeprefix("synthetic_"), file.source)
    run(
        "stocks lab_sheet.csv --id point --top top --bottom bottom --carbon carbon "
        "--carbon-unit percent --density density --coarse stones --depth 30 > stocks.csv"
    )
    maps = "--raster ndvi.tif --boundary boundary.geojson --x lon --y lat"
    mapped = run(f"estimate stocks.csv --target stock {maps} --json")["estimates"]["regression"]
    typed = run(f"estimate samples.csv --target soc --covariate ndvi={example.ndvi_mean()} --json")
    assert mapped["mean"] == pytest.approx(typed["estimates"]["regression"]["mean"], abs=0.02)
    assert "Report the regression estimate" in run(f"estimate stocks.csv --target stock {maps}")
    assert run("sample boundary.geojson --n 7 --format gpx").count("<wpt") == 7


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("plan --rate 0", "stores carbon"),
        ("plan --buffer 12", "type 12 % as 0.12"),
        ("plan --scenario samples.csv", "damaged"),
        ("simulate --r2 1", "between 0 and 0.99"),
        ("simulate --n 3", "between 4 and"),
        ("simulate --replicates 100000000", "replicates must be between"),
        ("simulate --n 100000 --replicates 10000000", "limit"),
        ("estimate absent.csv --target soc", "Cannot open"),
        ("estimate samples.csv --target carbon", "Its columns are"),
        ("estimate samples.csv --target soc --covariate ndvi=high", "must be a number"),
        ("estimate samples.csv --target soc --stratum zone", "See --strata"),
        ("estimate samples.csv --target soc --report samples.csv", "one of the inputs"),
    ],
)
def test_bad_input_exits_with_status_2(run, line, cause):
    save("samples.csv", text(sample_rows()))
    assert cause in run(line, status=2)


def test_the_package_needs_neither_streamlit_nor_the_map_libraries(tmp_path):
    (tmp_path / "s.csv").write_text(text(sample_rows()), "utf-8")
    script = (
        "import sys, mrvcore.cli, mrvcore.simulation, mrvcore.economics;"
        "mrvcore.cli.main('estimate s.csv --target soc --report r.html'.split());"
        "print({'streamlit', 'rasterio', 'pyogrio', 'shapely', 'pyproj'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, check=True
    )
    assert done.stdout.endswith(b"set()\n")


@pytest.mark.parametrize("kind", PROJECTS)
def test_every_choice_is_in_the_command_and_the_project_verifies(run, kind):
    analysis = PROJECTS[kind]()
    for _, file in analysis.request.files:
        save(file.name, file.source)
    assert run(f"{request_command(analysis.request)} --save a.mrv --json") == as_json(analysis)
    assert "figures agree" in run("verify a.mrv")


def test_verify_tells_a_difference_from_damage(run):
    save("samples.csv", text(sample_rows()))
    run("estimate samples.csv --target soc --save a.mrv")
    with zipfile.ZipFile("a.mrv") as archive:
        manifest = archive.read("project.json")
    save("b.mrv", zipped({"project.json": manifest, "files/0": text(sample_rows(seed=1))}))
    assert main(["verify", "b.mrv"]) == 1
    assert main(["verify", "samples.csv"]) == 2


def test_stocks_finds_a_plain_sheets_columns(run):
    save("lab.csv", "point,top (cm),bottom (cm),carbon (%),density,stones (%)\nA,0,30,2,1.2,50\n")
    assert run("stocks lab.csv --depth 30").splitlines()[1].startswith("A,36.0,")


def test_simulate_by_fields(run):
    line = "simulate --sampling fields --points-per-field 7 --field-share 0.5 --replicates 200"
    rows = run(f"{line} --json")["rows"]
    assert [row["estimator"] for row in rows[:4]][::3] == ["HTE", "HTE-independent"]
    assert all(row["n"] % 7 == 0 for row in rows)
    assert "points as independent" in run(line)
    assert "--kriging" in run(f"{line} --kriging", status=2)


def test_an_unknown_flag_points_to_its_command_s_help(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["simulate", "--reps", "100"])
    assert "--reps 100. See mrvcore simulate --help." in capsys.readouterr().err
