"""The cache of compiled loops, on a toy engine of two files."""

import importlib
import sys

import pytest

from mrvcore.caching import clear_shared_caches

HEAD = "from mrvcore.simulation.engine.compiling import compiled\n"
INNER = HEAD + "@compiled\ndef inner(x):\n    return x + {}\n"
OUTER = HEAD + "from toy_inner import inner\n@compiled\ndef outer(x):\n    return 2 * inner(x)\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (tmp_path / "toy_inner.py").write_text(INNER.format(1))
    (tmp_path / "toy_outer.py").write_text(OUTER)
    return tmp_path


def run_afresh():
    """As a new process would: the result of outer(1), and whether it came from the cache."""
    clear_shared_caches()
    importlib.invalidate_caches()
    try:
        outer = importlib.import_module("toy_outer").outer
        return outer(1), bool(outer.stats.cache_hits)
    finally:
        del sys.modules["toy_outer"], sys.modules["toy_inner"]


def test_a_change_to_an_inlined_file_is_compiled_anew(folder):
    assert [run_afresh(), run_afresh()] == [(4, False), (4, True)]
    (folder / "toy_inner.py").write_text(INNER.format(2))
    assert [run_afresh(), run_afresh()] == [(6, False), (6, True)]


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_file_that_was_cut_short_is_mended(folder, pattern):
    run_afresh()
    for path in folder.rglob(pattern):
        path.write_bytes(path.read_bytes()[:40])
    assert [run_afresh(), run_afresh()] == [(4, False), (4, True)]
