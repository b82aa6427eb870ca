import copy
import pickle
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from mrvcore.caching import Cache, cached, clear_shared_caches

PATIENCE = 60  # seconds; only a failing test waits this long


class Result:
    pass


def test_a_result_is_computed_once_and_goes_with_its_cache():
    cache = Cache(size=2)
    assert cache.get("a", Result) is cache.get("a", Result) is not cache.get("b", Result)
    result = weakref.ref(cache.get("a", Result))
    del cache
    assert result() is None


def test_the_result_that_was_used_longest_ago_goes_first():
    cache = Cache(size=2)
    first = cache.get("first", Result)
    second = cache.get("second", Result)
    cache.get("first", Result)
    cache.get("third", Result)
    assert cache.get("first", Result) is first
    assert cache.get("second", Result) is not second


def test_none_is_kept_and_a_failure_is_not():
    cache = Cache(size=1)
    with pytest.raises(ZeroDivisionError):
        cache.get("key", lambda: 1 / 0)
    assert cache.get("key", lambda: None) is None
    assert cache.get("key", Result) is None


def test_threads_share_one_run_and_hold_up_no_other_key():
    cache = Cache(size=2)
    has_started = threading.Event()
    may_finish = threading.Event()

    def slow():
        has_started.set()
        assert may_finish.wait(PATIENCE)
        return Result()

    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(cache.get, "slow", slow)
        assert has_started.wait(PATIENCE)
        second = pool.submit(cache.get, "slow", Result)
        assert cache.get("quick", lambda: 1) == 1
        with pytest.raises(TimeoutError):
            second.result(timeout=0.1)
        may_finish.set()
        assert first.result() is second.result()


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda cache: pickle.loads(pickle.dumps(cache))])
def test_a_copy_starts_empty(copied):
    cache = Cache(size=1)
    cache.get("key", lambda: "old")
    assert copied(cache).get("key", lambda: "new") == "new"


def test_a_function_is_cached_by_its_arguments_until_all_is_cleared():
    @cached(4)
    def make(number, *, option=0):
        return Result()

    kept = make(1, option=2)
    assert make(1, option=2) is kept
    assert make(1, option=3) is not kept
    assert make(2, option=2) is not kept
    clear_shared_caches()
    assert make(1, option=2) is not kept
