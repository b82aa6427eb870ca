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
from typing import Self, TypeVar

from mrvcore import limits
from mrvcore.caching import Cache
from mrvcore.errors import InputError

Result = TypeVar("Result")
_RESULTS_KEPT = 16
# What may lie beside a file and belong to it. These are found by name, never from its content.
_OF_SHAPEFILE = (".shx", ".dbf", ".prj", ".cpg")
_OF_RASTER = (".aux.xml", ".msk", ".prj", ".tfw", ".tifw", ".wld")
LOG_ENDING = "-wal"  # of the edits to a GeoPackage that are not yet in the file itself
_SIDE_FILES: dict[str, tuple[str, ...]] = {
    ".shp": _OF_SHAPEFILE,
    ".gpkg": (LOG_ENDING, "-shm"),
    ".gml": (".xsd", ".gfs"),  # never read, but they must not be taken for tables
}
_SIDE_FILES |= dict.fromkeys((".tif", ".tiff", ".asc", ".img"), _OF_RASTER)


class InputFile:
    """Files compare by identity, so that one can key the results computed from it."""

    def __init__(
        self,
        name: str,
        source: bytes | Path,
        generated: bool = False,
        side_files: Mapping[str, "InputFile"] | None = None,
    ) -> None:
        self.name = name
        self.source = source
        self.generated = generated  # typed, pasted or synthetic: the user has no copy of it
        self.side_files = dict(side_files or {})  # by ending
        self._results = Cache(_RESULTS_KEPT)

    @classmethod
    def at(cls, path: str) -> Self:
        """The file on disk, with the side files that lie beside it."""
        name = _readable(path)
        source: bytes | Path
        try:
            with Path(path).open("rb") as stream:
                if stream.seekable():
                    source = Path(path).resolve()
                else:  # a pipe, which can be read only once
                    source = stream.read(limits.TABLE_BYTES + 1)
        except OSError as error:
            raise InputError(f"Cannot open {name}: {error.strerror}.") from None
        return cls(name, source, side_files=_side_files_on_disk(path))

    @property
    def parts(self) -> list["InputFile"]:
        return [self, *self.side_files.values()]

    @property
    def size(self) -> int:
        if isinstance(self.source, bytes):
            return len(self.source)
        return self.source.stat().st_size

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
        """The whole content, which is refused if it is empty or has over `most` bytes."""
        self.require_size(most)
        if isinstance(self.source, bytes):
            return self.source
        return self.source.read_bytes()

    def remember(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        """Keep the last few results with the file, so that they are its owner's alone."""
        return self._results.get(key, compute)


def _side_files_on_disk(path: str) -> dict[str, InputFile]:
    if Path(path).suffix.lower() not in _SIDE_FILES:
        return {}
    side_files = {}
    with suppress(OSError):  # the folder may not be listed
        for other in Path(path).parent.iterdir():
            ending = side_ending(path, other.name)
            if ending and other.is_file():
                side_files[ending] = InputFile(_readable(str(other)), other.resolve())
    return side_files


def _readable(path: str) -> str:
    """A name from an older system may be in Latin-1, which no UTF-8 text can hold as it is."""
    return re.sub("[\udc80-\udcff]", lambda byte: chr(ord(byte[0]) - 0xDC00), path)


def side_ending(main: str, other: str) -> str | None:
    """The ending by which the other file belongs to the main one, if it does.

    >>> side_ending("a/Farm.shp", "farm.PRJ"), side_ending("n.tif", "n.tif.aux.xml")
    ('.prj', '.aux.xml')
    """
    main_path = PurePath(main.lower())
    other_name = PurePath(other.lower()).name
    for ending in _SIDE_FILES.get(main_path.suffix, ()):
        if other_name in (main_path.stem + ending, main_path.name + ending):
            return ending
    return None


def gathered(files: Sequence[InputFile]) -> list[InputFile]:
    """Files that arrived together, with each side file attached to the file it belongs to."""
    completed = [_with_side_files(file, files) for file in files]
    attached: set[InputFile] = set()
    for file in completed:
        attached.update(file.side_files.values())
    return [file for file in completed if file not in attached]


def _with_side_files(file: InputFile, others: Sequence[InputFile]) -> InputFile:
    side_files = {}
    for other in others:
        ending = side_ending(file.name, other.name)
        if ending:
            side_files[ending] = other
    if not side_files:
        return file
    # The same parts give the same object again, and with it all that it remembers.
    completed = partial(InputFile, file.name, file.source, file.generated, side_files)
    return file.remember(("with", *side_files.values()), completed)


@contextmanager
def opened_archive(name: str, content: bytes) -> Iterator[zipfile.ZipFile]:
    """A zip archive whose directory promises a bearable size. Reads stop at that promise."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked_size = sum(member.file_size for member in archive.infolist())
            if unpacked_size > limits.UNPACKED_BYTES:
                most = limits.UNPACKED_BYTES // 2**20
                raise InputError(f"{name} unpacks to more than the limit of {most:,} MB.")
            yield archive
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{name} is damaged or has a password ({error}). Save it again.") from None
