"""Printing and saving results."""

import json
import os
import secrets
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from mrvcore.errors import InputError
from mrvcore.report.spreadsheets import Rows


def print_json(document: object) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def print_lines(*lines: str) -> None:
    print(*map(_printable, lines), sep="\n")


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


def require_distinct(outputs: Iterable[str | None], inputs: Iterable[str | Path] = ()) -> None:
    """Refuse an output that would replace an input, or another output."""
    taken = dict.fromkeys(map(Path, inputs), "is one of the inputs")
    for output in map(Path, filter(None, outputs)):
        for other, clash in taken.items():
            both_exist = output.exists() and other.exists()
            if os.path.realpath(output) == os.path.realpath(other) or (
                both_exist and output.samefile(other)
            ):
                raise InputError(f"{output} {clash}. Choose another name for the output.")
        taken[output] = "is named for two outputs"


def save(path: str, content: str | bytes, inputs: Iterable[str | Path] = ()) -> None:
    """Replace the file whole, or leave it as it was."""
    require_distinct([path], inputs)
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():  # a device or a pipe
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _replace(path: Path, data: bytes) -> None:
    draft = path.with_name(f".mrvcore-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            path.open("ab").close()  # a read-only file is not to be replaced
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
