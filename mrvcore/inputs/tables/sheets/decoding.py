"""From the bytes of a text file to its text."""

import codecs
from contextlib import suppress
from itertools import islice

import charset_normalizer

from mrvcore.errors import InputError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1258), 850, 866, 874, 932, 949, 950)]
_CODE_PAGES += ["gb18030", "mac_roman"]
_WESTERN = "cp1252"


def decoded(file_name: str, content: bytes, encoding: str) -> str:
    try:
        text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a\x00")
    except (LookupError, ValueError):
        message = f"{file_name} cannot be read as {encoding[:40]}. Save it as CSV in UTF-8."
        raise InputError(message, remedy="encoding") from None
    if "\x00" in text:
        raise InputError(
            f"{file_name} holds binary data, not a table. Save it as CSV, xlsx or ods."
        )
    if text.lstrip()[:5].lower().startswith(("%pdf", "<?xml", "<html", "<!doc")):
        raise InputError(f"{file_name} is not a table. Save it as CSV, xlsx, xls or ods.")
    return text


def likeliest_encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding

    # In UTF-16, every other byte of Latin text is zero.
    start = content[:2000]
    excess_of_odd_zeros = start[1::2].count(0) - start[::2].count(0)
    if excess_of_odd_zeros > len(start) / 4:
        return "utf-16-le"
    if excess_of_odd_zeros < -len(start) / 4:
        return "utf-16-be"

    with suppress(UnicodeDecodeError):
        content.decode()
        return "utf-8"
    return _likeliest_code_page(content)


def _likeliest_code_page(content: bytes) -> str:
    telling_lines = islice((line for line in content.splitlines() if not line.isascii()), 500)
    guesses = charset_normalizer.from_bytes(b"\n".join(telling_lines), cp_isolation=_CODE_PAGES)
    best = guesses.best()
    if best is None:
        if "\ufffd" in content.decode(_WESTERN, "replace"):
            return "latin-1"  # in which every byte means something
        return _WESTERN
    # A few accents fit many code pages equally well, and the Western one is the most used.
    for guess in guesses:
        if _WESTERN in guess.could_be_from_charset and guess.chaos <= best.chaos + 0.02:
            return _WESTERN
    return best.encoding
