"""A user's file, in memory or on disk, and the checks that come before reading it."""

import hashlib
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from pathlib import Path, PurePath
from typing import Any, Self, TypeVar

from mrvcore import limits
from mrvcore.errors import InputError

Result = TypeVar("Result")
_REMEMBERED = 16
# What may lie beside a file and belong to it. These are found by name, never from its content.
_OF_SHAPEFILE = (".shx", ".dbf", ".prj", ".cpg")
_OF_RASTER = (".aux.xml", ".msk", ".prj", ".tfw", ".tifw", ".wld")
_SIDE_FILES = {".shp": _OF_SHAPEFILE} | dict.fromkeys((".tif", ".tiff", ".asc", ".img"), _OF_RASTER)


class InputFile:
    """Files compare by identity, so that one can key the results computed from it."""

    def __init__(
        self,
        name: str,
        source: bytes | Path,
        generated: bool = False,
        side_files: Mapping[str, "InputFile"] | None = None,
    ) -> None:
        self.name, self.source = name, source
        self.generated = generated  # typed, pasted or synthetic: the user has no copy of it
        self.side_files = dict(side_files or {})  # by ending
        self._results: dict[Hashable, Any] = {}

    @classmethod
    def at(cls, path: str) -> Self:
        try:
            with Path(path).open("rb") as stream:
                # A pipe can be read only once.
                piped = None if stream.seekable() else stream.read(limits.TABLE_BYTES + 1)
        except OSError as error:
            raise InputError(f"Cannot open {_readable(path)}: {error.strerror}.") from None
        side_files = {}
        if Path(path).suffix.lower() in _SIDE_FILES:
            with suppress(OSError):  # the folder may not be listed
                for other in Path(path).parent.iterdir():
                    if (ending := side_ending(path, other.name)) and other.is_file():
                        side_files[ending] = InputFile(_readable(str(other)), other.resolve())
        source = Path(path).resolve() if piped is None else piped
        return cls(_readable(path), source, side_files=side_files)

    @property
    def parts(self) -> list["InputFile"]:
        return [self, *self.side_files.values()]

    @property
    def size(self) -> int:
        return len(self.source) if isinstance(self.source, bytes) else self.source.stat().st_size

    def start(self, length: int = 4096) -> bytes:
        if isinstance(self.source, bytes):
            return self.source[:length]
        with self.source.open("rb") as stream:
            return stream.read(length)

    @cached_property
    def sha256(self) -> str:
        if isinstance(self.source, bytes):
            return hashlib.sha256(self.source).hexdigest()
        with self.source.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()

    def require_size(self, most: int) -> None:
        if self.size == 0:
            raise InputError(f"{self.name} is empty.")
        if self.size > most:
            raise InputError(f"{self.name} is beyond the limit of {most // 2**20:,} MB.")

    def read(self, most: int) -> bytes:
        self.require_size(most)
        return self.source if isinstance(self.source, bytes) else self.source.read_bytes()

    def remember(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        """Keep the last few results with the file, so that they are its owner's alone."""
        result: Result = self._results.pop(key) if key in self._results else compute()
        self._results[key] = result
        if len(self._results) > _REMEMBERED:
            del self._results[next(iter(self._results))]
        return result


def _readable(path: str) -> str:
    """A name from an older system may be in Latin-1, which no UTF-8 text can hold as it is."""
    return re.sub("[\udc80-\udcff]", lambda byte: chr(ord(byte[0]) - 0xDC00), path)


def side_ending(main: str, other: str) -> str | None:
    """The ending by which the other file belongs to the main one, if it does.

    >>> side_ending("a/Farm.shp", "farm.PRJ"), side_ending("n.tif", "n.tif.aux.xml")
    ('.prj', '.aux.xml')
    """
    path, name = PurePath(main.lower()), PurePath(other.lower()).name
    endings = _SIDE_FILES.get(path.suffix, ())
    return next((end for end in endings if name in (path.stem + end, path.name + end)), None)


def gathered(files: Sequence[InputFile]) -> list[InputFile]:
    """Files that arrived together, with each side file attached to the file it belongs to."""
    whole, attached = [], set()
    for file in files:
        sides = {end: other for other in files if (end := side_ending(file.name, other.name))}
        attached |= {*sides.values()}
        if sides:
            joined = partial(InputFile, file.name, file.source, file.generated, sides)
            file = file.remember(("with", *sides.values()), joined)
        whole.append(file)
    return [file for file in whole if file not in attached]


@contextmanager
def opened_archive(name: str, content: bytes) -> Iterator[zipfile.ZipFile]:
    """A zip archive whose directory promises a bearable size. Reads stop at that promise."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
                most = limits.UNPACKED_BYTES // 2**20
                raise InputError(f"{name} unpacks to more than the limit of {most:,} MB.")
            yield archive
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{name} is damaged or has a password ({error}). Save it again.") from None
