"""A number means the same in a cell, a box and a flag."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrvcore import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.reader import Source
from mrvcore.numerals import flag_number, spelled, typed_number
from mrvcore.parameters import Parameter

BUDGET = Parameter(0.0, "Budget", "")


def in_cell(text):
    file = InputFile("a.csv", f"point;soc\nP1;{text}\nP2;7\nP3;8\n".encode())
    return Source(file).table(["soc"]).numbers("soc").iloc[0]


def in_box(text):
    return typed_number("The mean", text)


def in_flag(text):
    return flag_number("--mean", text)


everywhere = pytest.mark.parametrize("read", [in_cell, in_box, in_flag])


@everywhere
@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0,125", 0.125),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("–5", -5),
        ("+1,234.5", 1234.5),
        ("1,50,000", 150_000),
        ("１２，５", 12.5),
    ],
)
def test_a_clear_number_is_the_same_everywhere(read, text, number):
    assert read(text) == number


@everywhere
@pytest.mark.parametrize("text", ["1 2", "12'5", "1_000", "inf", "1,2,3"])
def test_a_slip_is_no_number_anywhere(read, text):
    with pytest.raises(InputError, match="a number"):
        read(text)


@everywhere
@pytest.mark.parametrize("text", ["1,234", "-1,250"])
def test_a_comma_that_could_mean_two_things_is_refused_everywhere(read, text):
    with pytest.raises(InputError, match="could"):
        read(text)


def test_padding_after_a_point_is_questioned_in_a_box_and_is_decimal_in_a_flag():
    with pytest.raises(InputError, match="150000 or 150"):
        in_box("150.000")
    assert in_flag("150.000") == BUDGET.parse("150.000") == 150


def test_a_box_that_shows_thousands_reads_them_back():
    assert BUDGET.read(BUDGET.show(150_000.0)) == 150_000
    with pytest.raises(InputError, match=r"1250 or 1\.25"):
        BUDGET.read("1,250k")


def test_a_long_whole_number_keeps_every_digit():
    assert Parameter(1, "Seed", "").parse(str(2**60 + 1)) == 2**60 + 1


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_what_we_write_is_read_back(number):
    assert in_box(spelled(number)) == in_flag(spelled(number)) == number


@pytest.mark.parametrize("text", ["nan", "1e999"])
def test_a_typed_number_is_finite(text):
    assert not math.isfinite(float(text))
    for read in (in_box, in_flag):
        with pytest.raises(InputError, match="must be a number"):
            read(text)
