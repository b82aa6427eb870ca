import threading

import pytest

from mrvcore.ui.turns import turn

PATIENCE = 60  # seconds; only a failing test waits this long


def third_visitor():
    served = threading.Event()

    def visit():
        with turn():
            served.set()

    threading.Thread(target=visit, daemon=True).start()
    return served


def test_a_third_visitor_waits_until_one_of_two_is_done():
    with turn(PATIENCE * 2):
        with turn(PATIENCE * 2):
            served = third_visitor()
            assert not served.wait(0.2)
        assert served.wait(PATIENCE)


def test_long_work_holds_nobody_up_and_frees_its_place_only_once():
    with turn(0.01), turn(0.01):
        assert third_visitor().wait(PATIENCE)
    with turn(PATIENCE), turn(PATIENCE):
        served = third_visitor()
        assert not served.wait(0.2)
    assert served.wait(PATIENCE)


def test_a_page_that_fails_frees_its_place():
    with pytest.raises(RuntimeError), turn(PATIENCE * 2), turn(PATIENCE * 2):
        raise RuntimeError
    assert third_visitor().wait(PATIENCE)
