"""Printing and saving results."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path

from mrvcore.errors import InputError
from mrvcore.report.spreadsheets import Rows


def print_json(document: object) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def print_table(rows: Rows) -> None:
    if rows:
        lines = [list(rows[0]), *([_printable(str(v)) for v in row.values()] for row in rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        for first, *rest in lines:
            print("  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]))
        print()


def print_warnings(warnings: Iterable[str]) -> None:
    sys.stdout.flush()
    for warning in warnings:
        print(f"Warning: {_printable(warning)}", file=sys.stderr)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def save(path: str, content: str | bytes, inputs: Iterable[str] = ()) -> None:
    try:
        if Path(path).exists() and any(Path(path).samefile(other) for other in inputs):
            raise InputError(f"{path} is one of the inputs. Choose another name for the output.")
        Path(path).write_bytes(content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
