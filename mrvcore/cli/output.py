"""Printing and saving results."""

import json
import os
import secrets
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from mrvcore.errors import Doubt, InputError
from mrvcore.report.spreadsheets import Rows


def print_json(document: object) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def print_lines(*lines: str) -> None:
    print(*map(_printable, lines), sep="\n")


def print_table(rows: Rows) -> None:
    """With the first column flush left, and the others flush right."""
    if not rows:
        return
    lines = [list(rows[0])]
    for row in rows:
        lines.append([_printable(str(value)) for value in row.values()])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for first, *rest in lines:
        print("  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]))
    print()


def print_warnings(warnings: Iterable[str]) -> None:
    sys.stdout.flush()
    for warning in warnings:
        print(f"Warning: {_printable(_with_flag(warning))}", file=sys.stderr)


def _with_flag(warning: str) -> str:
    """Name the flag that settles a doubt, as a refusal does."""
    if isinstance(warning, Doubt) and warning.remedy and f"--{warning.remedy}" not in warning:
        return f"{warning} See --{warning.remedy}."
    return warning


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def require_distinct(outputs: Iterable[str | None], inputs: Iterable[str | Path] = ()) -> None:
    """Refuse an output that would replace an input, or another output."""
    clashes = dict.fromkeys(map(Path, inputs), "is one of the inputs")
    for output in map(Path, filter(None, outputs)):
        for other, clash in clashes.items():
            if _are_one_file(output, other):
                raise InputError(f"{output} {clash}. Choose another name for the output.")
        clashes[output] = "is named for two outputs"


def _are_one_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


def save(path: str, content: str | bytes, inputs: Iterable[str | Path] = ()) -> None:
    """Replace the file whole, or leave it as it was."""
    require_distinct([path], inputs)
    if isinstance(content, str):
        content = content.encode(errors="replace")
    try:
        is_device_or_pipe = Path(path).exists() and not Path(path).is_file()
        if is_device_or_pipe:
            Path(path).write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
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
