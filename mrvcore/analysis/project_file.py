"""The project file: a zip archive of the inputs, and of the choices, plan and results as JSON.

It holds plain data and no code. Members are found by number and read into memory, so no name in
it is ever used as a path.
"""

import io
import json
import zipfile
from dataclasses import dataclass
from typing import Any

import msgspec

import mrvcore
from mrvcore import limits
from mrvcore.analysis.figures import as_json
from mrvcore.analysis.request import Request
from mrvcore.analysis.result import Analysis
from mrvcore.economics.scenario_file import load_scenarios
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile, opened_archive
from mrvcore.inputs.formats import ZIP

FORMAT, VERSION = "mrvcore-project", 1
_MANIFEST, _MANIFEST_BYTES, _MOST_FILES = "project.json", 16 * 2**20, 500


@dataclass(frozen=True)
class Project:
    request: Request
    results: dict[str, Any]  # as `--json` printed them when it was saved
    plan: str | None  # a scenario file
    written_by: str  # the version of mrvcore
    altered: list[str]  # the inputs that no longer have their checksum


class _Mark(msgspec.Struct):
    format: str
    version: int


class _Entry(msgspec.Struct):
    """The member `files/N` has the content of entry N."""

    name: str
    sha256: str
    generated: bool = False
    side_files: dict[str, int] = {}


class _Manifest(_Mark):
    written_by: str
    files: list[_Entry]
    request: msgspec.Raw  # with each file as its entry's number
    plan: dict[str, Any] | None
    results: dict[str, Any]


def dump_project(analysis: Analysis, plan: str | None = None) -> bytes:
    files = list(dict.fromkeys(file for _, file in analysis.request.files))
    if sum(file.size for file in files) > limits.PROJECT_BYTES - _MANIFEST_BYTES:
        most = limits.PROJECT_BYTES // 2**20
        raise InputError(f"A project file holds {most:,} MB at most. Clip the rasters to the land.")
    entries = [
        _Entry(f.name, f.sha256, f.generated, {e: files.index(s) for e, s in f.side_files.items()})
        for f in files
    ]
    request = msgspec.Raw(msgspec.json.encode(analysis.request, enc_hook=files.index))
    scenario, results = plan and json.loads(plan), json.loads(json.dumps(as_json(analysis)))
    manifest = _Manifest(
        FORMAT, VERSION, mrvcore.__version__, entries, request, scenario or None, results
    )
    members = {_MANIFEST: msgspec.json.format(msgspec.json.encode(manifest))}
    members |= {
        f"files/{k}": f.read(limits.PROJECT_BYTES) if f.size else b"" for k, f in enumerate(files)
    }
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in members.items():  # undated, so that equal projects are equal files
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 3)
    return out.getvalue()


def is_project(file: InputFile) -> bool:
    start = file.start(100)
    return file.name.lower().endswith(".mrv") or (start[:4] == ZIP and _MANIFEST.encode() in start)


def load_project(file: InputFile) -> Project:
    content, foreign = (
        file.read(limits.PROJECT_BYTES),
        f"{file.name} is not a project file of mrvcore.",
    )
    if not content.startswith(ZIP):
        raise InputError(foreign)
    with opened_archive(file.name, content) as archive:
        if _MANIFEST not in archive.namelist():
            raise InputError(foreign)
        try:
            return _project(file.name, archive)
        except (msgspec.MsgspecError, LookupError, RecursionError) as error:
            reason = str(error).replace(" - at `$", ", in `choices")[:200]
            raise InputError(f"{file.name} is damaged ({reason}).") from None


def _project(name: str, archive: zipfile.ZipFile) -> Project:
    if archive.getinfo(_MANIFEST).file_size > _MANIFEST_BYTES:
        raise InputError(f"The list of choices in {name} is beyond the limit of 16 MB.")
    text = archive.read(_MANIFEST)
    mark = msgspec.json.decode(text, type=_Mark)
    if mark.format != FORMAT or mark.version < 1:
        raise InputError(f"{name} is not a project file of mrvcore.")
    if mark.version > VERSION:
        raise InputError(
            f"{name} has format version {mark.version}, and this mrvcore reads up to {VERSION}. "
            "It was saved by a newer release: upgrade mrvcore."
        )
    manifest = msgspec.json.decode(text, type=_Manifest)
    if len(entries := manifest.files) > _MOST_FILES:
        raise InputError(f"{name} holds more than the limit of {_MOST_FILES} files.")
    files = {
        k: InputFile(entry.name, archive.read(f"files/{k}"), entry.generated)
        for k, entry in enumerate(entries)
    }
    for file, entry in zip(files.values(), entries, strict=True):
        file.side_files.update({ending: files[k] for ending, k in entry.side_files.items()})
    request = msgspec.json.decode(manifest.request, type=Request, dec_hook=lambda _, k: files[k])
    plan = None if manifest.plan is None else json.dumps(manifest.plan)
    if plan:
        load_scenarios(plan.encode())
    altered = [e.name for e, f in zip(entries, files.values(), strict=True) if e.sha256 != f.sha256]
    return Project(request, manifest.results, plan, manifest.written_by, altered)
