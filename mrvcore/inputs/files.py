"""A user's file, in memory or on disk, and the checks that come before reading it."""

import hashlib
import io
import zipfile
import zlib
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self, TypeVar

from mrvcore import limits
from mrvcore.errors import InputError

Result = TypeVar("Result")
_REMEMBERED = 8


@dataclass(frozen=True, eq=False)
class InputFile:
    name: str
    source: bytes | Path = field(repr=False)
    generated: bool = False  # typed, pasted or synthetic: the user has no copy of it
    _results: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def at(cls, path: str) -> Self:
        try:
            with Path(path).open("rb") as stream:
                # A pipe can be read only once.
                piped = None if stream.seekable() else stream.read(limits.TABLE_BYTES + 1)
        except OSError as error:
            raise InputError(f"Cannot open {path}: {error.strerror}.") from None
        return cls(path, Path(path).resolve() if piped is None else piped)

    @cached_property
    def sha256(self) -> str:
        if isinstance(self.source, bytes):
            return hashlib.sha256(self.source).hexdigest()
        with self.source.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()

    def require_size(self, most: int) -> None:
        size = len(self.source) if isinstance(self.source, bytes) else self.source.stat().st_size
        if size == 0:
            raise InputError(f"{self.name} is empty.")
        if size > most:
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
