"""The project file: a zip archive of the inputs, and of the choices, plan and results as JSON.

It holds plain data and no code. Members are found by number and read into memory, so no name in
it is ever used as a path.
"""

import io
import json
import zipfile
from dataclasses import dataclass, replace
from typing import Any

import msgspec

import mrvcore
from mrvcore import limits
from mrvcore.analysis.estimates.figures import as_json
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.request import Request
from mrvcore.economics.assumptions.scenario_file import load_scenarios
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile, opened_archive
from mrvcore.inputs.formats import ZIP

FORMAT = "mrvcore-project"
VERSION = 2
_MANIFEST = "project.json"
_MANIFEST_BYTES = 16 * 2**20
_MOST_FILES = 500
_UPGRADE = "It was saved by a newer release: upgrade mrvcore."


@dataclass(frozen=True)
class SavedProject:
    request: Request
    results: dict[str, Any]  # as `--json` printed them when it was saved
    plan: str | None  # a scenario file
    version: int  # of the file's format
    written_by: str  # the version of mrvcore
    altered: list[str]  # the inputs that no longer have their checksum


class _FormatMark(msgspec.Struct):
    format: str
    version: int


class _FileEntry(msgspec.Struct):
    """The member `files/N` has the content of entry N."""

    name: str
    sha256: str
    generated: bool = False
    side_files: dict[str, int] = {}  # each one's number, by its ending


class _ProjectManifest(_FormatMark):
    written_by: str
    files: list[_FileEntry]
    request: msgspec.Raw  # with each file as its entry's number
    plan: dict[str, Any] | None
    results: dict[str, Any]


# Saving


def dump_project(analysis: Analysis, plan: str | None = None) -> bytes:
    """The project file's content. `plan` is a scenario file to keep with it."""
    files = list(dict.fromkeys(file for _, file in analysis.request.files))
    if sum(file.size for file in files) > limits.PROJECT_BYTES - _MANIFEST_BYTES:
        most = limits.PROJECT_BYTES // 2**20
        raise InputError(f"A project file holds {most:,} MB at most. Clip the rasters to the land.")
    manifest = _ProjectManifest(
        format=FORMAT,
        version=VERSION,
        written_by=mrvcore.__version__,
        files=[_entry(file, files) for file in files],
        request=msgspec.Raw(msgspec.json.encode(analysis.request, enc_hook=files.index)),
        plan=json.loads(plan) if plan else None,
        results=json.loads(json.dumps(as_json(analysis))),  # without NumPy's kinds of number
    )
    members = {_MANIFEST: msgspec.json.format(msgspec.json.encode(manifest))}
    for number, file in enumerate(files):
        members[f"files/{number}"] = file.read(limits.PROJECT_BYTES) if file.size else b""

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in members.items():
            undated = zipfile.ZipInfo(name)  # so that equal projects are equal files
            archive.writestr(undated, member, zipfile.ZIP_DEFLATED, compresslevel=3)
    return content.getvalue()


def _entry(file: InputFile, files: list[InputFile]) -> _FileEntry:
    side_files = {ending: files.index(side) for ending, side in file.side_files.items()}
    return _FileEntry(file.name, file.sha256, file.generated, side_files)


# Opening


def is_project(file: InputFile) -> bool:
    if file.name.lower().endswith(".mrv"):
        return True
    start = file.start(100)
    return start.startswith(ZIP) and _MANIFEST.encode() in start


def load_project(file: InputFile) -> SavedProject:
    """Open a project file of this or any earlier version."""
    content = file.read(limits.PROJECT_BYTES)
    if not content.startswith(ZIP):
        raise _not_a_project(file.name)
    with opened_archive(file.name, content) as archive:
        if _MANIFEST not in archive.namelist():
            raise _not_a_project(file.name)
        try:
            return _read_project(file.name, archive)
        except (msgspec.MsgspecError, LookupError, RecursionError) as error:
            reason = str(error).replace(" - at `$", ", in `choices")[:200]
            raise InputError(f"{file.name} is damaged ({reason}).") from None


def _not_a_project(name: str) -> InputError:
    return InputError(f"{name} is not a project file of mrvcore.")


def _read_project(name: str, archive: zipfile.ZipFile) -> SavedProject:
    manifest = _read_manifest(name, archive)
    files = _read_files(manifest.files, archive)
    request = msgspec.json.decode(
        manifest.request, type=Request, dec_hook=lambda _, number: files[number]
    )
    _require_known_options(name, manifest.request, request)
    if manifest.version == 1:
        request = _from_version_1(request)

    plan = None
    if manifest.plan is not None:
        plan = json.dumps(manifest.plan)
        load_scenarios(plan.encode())  # a damaged plan is refused now
    altered = []
    for entry, file in zip(manifest.files, files.values(), strict=True):
        if entry.sha256 != file.sha256:
            altered.append(entry.name)
    return SavedProject(
        request, manifest.results, plan, manifest.version, manifest.written_by, altered
    )


def _read_manifest(name: str, archive: zipfile.ZipFile) -> _ProjectManifest:
    if archive.getinfo(_MANIFEST).file_size > _MANIFEST_BYTES:
        raise InputError(f"The list of choices in {name} is beyond the limit of 16 MB.")
    text = archive.read(_MANIFEST)
    mark = msgspec.json.decode(text, type=_FormatMark)
    if mark.format != FORMAT or mark.version < 1:
        raise _not_a_project(name)
    if mark.version > VERSION:
        raise InputError(
            f"{name} has format version {mark.version}, and this mrvcore reads up to {VERSION}. "
            f"{_UPGRADE}"
        )
    manifest = msgspec.json.decode(text, type=_ProjectManifest)
    if len(manifest.files) > _MOST_FILES:
        raise InputError(f"{name} holds more than the limit of {_MOST_FILES} files.")
    return manifest


def _read_files(entries: list[_FileEntry], archive: zipfile.ZipFile) -> dict[int, InputFile]:
    """By their numbers. In a list, a negative number in a damaged file would find one too."""
    files = {}
    for number, entry in enumerate(entries):
        files[number] = InputFile(entry.name, archive.read(f"files/{number}"), entry.generated)
    for file, entry in zip(files.values(), entries, strict=True):
        for ending, number in entry.side_files.items():
            file.side_files[ending] = files[number]
    return files


def _require_known_options(name: str, stored: msgspec.Raw, request: Request) -> None:
    """An option of a later release would else be passed over, and give other figures."""
    for group, options in msgspec.json.decode(stored).items():
        if not isinstance(options, dict):
            continue
        for option in options:
            if not hasattr(getattr(request, group, None), option):
                raise InputError(f"{name} has an unknown option, {option[:40]!r}. {_UPGRADE}")


def _from_version_1(request: Request) -> Request:
    """Version 1 kept the area of a farm that had left. Its other new fields have their defaults."""
    if not request.is_change:
        return request
    return replace(request, sampling=replace(request.sampling, area_holds="whole"))
