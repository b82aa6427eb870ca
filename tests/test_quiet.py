import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import mrvcore
from mrvcore.quiet import warnings_ignored


def test_only_that_category_is_ignored_and_only_inside_the_block():
    with pytest.warns() as seen:
        with warnings_ignored(UserWarning):
            warnings.warn("ignored", UserWarning, stacklevel=1)
            warnings.warn("another kind", FutureWarning, stacklevel=1)
        warnings.warn("afterwards", UserWarning, stacklevel=1)
    assert [str(warning.message) for warning in seen] == ["another kind", "afterwards"]


def test_one_thread_neither_ends_nor_shares_the_silence_of_another():
    has_entered = threading.Event()
    may_warn = threading.Event()

    def warn_later():
        with warnings_ignored():
            has_entered.set()
            may_warn.wait(10)
            warnings.warn("in the other thread", stacklevel=1)

    with pytest.warns() as seen, ThreadPoolExecutor(1) as pool:
        with warnings_ignored():
            other = pool.submit(warn_later)
            assert has_entered.wait(10)
        warnings.warn("in this thread", stacklevel=1)
        may_warn.set()
        other.result()
    assert [str(warning.message) for warning in seen] == ["in this thread"]


def test_no_module_swaps_the_filters_of_the_whole_process():
    sources = Path(mrvcore.__file__).parent.rglob("*.py")
    assert not [path.name for path in sources if "catch_warnings(" in path.read_text("utf-8")]
