"""Nothing is lost and no traceback shows, whatever the machine does."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import sample_rows, save, text

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's devices and limits")
ESTIMATE = ["estimate", "samples.csv", "--target", "soc"]


@pytest.fixture(autouse=True)
def samples(run):
    save("samples.csv", text(sample_rows()))


def process(*words, prelude="", **options):
    script = f"{prelude}\nfrom mrvcore.__main__ import run\nraise SystemExit(run())"
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    done = subprocess.run([sys.executable, "-c", script, *words], **options)
    assert "Traceback" not in done.stderr
    return done


def test_a_failed_write_keeps_the_old_report():
    save("report.html", "old")
    limit = "import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (10**6, 10**6))"
    done = process(*ESTIMATE, "--report", "report.html", prelude=limit)
    assert (done.returncode, Path("report.html").read_text()) == (2, "old")
    assert {path.name for path in Path().iterdir()} == {"report.html", "samples.csv"}


def test_one_path_for_two_outputs(run):
    assert "two outputs" in run("estimate samples.csv --target soc --report a --export ./a", 2)
    assert not Path("a").exists()


def test_a_full_disk():
    with Path("/dev/full").open("w") as full:
        done = process(*ESTIMATE, stdout=full)
    assert done.returncode == 2
    assert "No space left" in done.stderr


def test_warnings_outlive_a_reader_that_leaves():
    layers = "".join(f"{k},0,{30 if k else 10},2,1.2\n" for k in range(2000))
    save("lab.csv", "core,top,bottom,oc (%),bd\n" + layers)
    flags = "--id core --top top --bottom bottom --carbon oc --density bd --depth 30"
    reader, writer = os.pipe()
    os.close(reader)
    done = process("stocks", "lab.csv", *flags.split(), stdout=writer)
    os.close(writer)
    assert done.returncode == 0
    assert "ending above 30 cm" in done.stderr


def test_a_latin_1_file_name():
    name = os.fsdecode("böden.csv".encode("latin-1"))
    save(name, text(sample_rows()))
    assert process("estimate", name, "--target=soc", "--report=r.html").returncode == 0
    assert "böden.csv" in Path("r.html").read_text("utf-8")


def test_an_interrupt_while_the_libraries_load():
    hook = "lambda e, a: e == 'import' and a[0] == 'numpy' and os.kill(os.getpid(), 2)"
    done = process(*ESTIMATE, prelude=f"import os, sys; sys.addaudithook({hook})")
    assert (done.returncode, done.stderr) == (130, "mrvcore: interrupted.\n")


def test_simulating_needs_no_folder_for_a_cache():
    nowhere = "import numba.core.caching as c; c.CacheImpl._locator_classes = []"
    assert process("simulate", "--n=10", "--replicates=100", prelude=nowhere).returncode == 0
