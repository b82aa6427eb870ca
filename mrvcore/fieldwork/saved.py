"""Strata as files, for the next campaign and for a verifier. docs/reference.md has the format."""

from dataclasses import dataclass
from pathlib import PurePosixPath

import msgspec
import numpy as np
import shapely
from pyproj import CRS

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.fieldwork.classes import ClassMap, ClassValues, MapCut, Sorter
from mrvcore.fieldwork.land import Land, Zone
from mrvcore.fieldwork.strata import Strata, Stratum
from mrvcore.inputs.files import InputFile, opened_archive
from mrvcore.inputs.maps import coordinates
from mrvcore.sampling.strata import Clusters, Cuts

FORMAT, VERSION = "mrvcore-strata", 1
RECORD, SHAPES, CLASSES = "strata.json", "shapes.wkb", "classes.tif"
CONTROL_FOLDER = "control"


@dataclass(frozen=True)
class _Header:
    format: str
    version: int


@dataclass(frozen=True)
class _Rule:
    """How the cells were sorted, so that land added later can be sorted alike."""

    maps: list[str]
    cuts: list[float] | None = None
    centres: list[list[float]] | None = None
    scales: list[float] | None = None
    codes: dict[int, int] | None = None  # by the value of a class


@dataclass(frozen=True)
class _Record(_Header):
    plane: str  # WKT. The shapes are kept on it to the last bit, so that a seed repeats its points
    zones: list[tuple[str, str, str]]  # farm, label and patch
    farms: list[str]
    attribute: str | None
    edge: float
    edge_area: float
    plain: bool
    classes_crs: str | None
    strata: list[Stratum]
    rule: _Rule | None = None


def saved_files(strata: Strata) -> dict[str, bytes]:
    land, classes = strata.land, strata.classes
    record = _Record(
        FORMAT,
        VERSION,
        plane=land.plane.to_wkt(),
        zones=[(zone.farm, zone.label, zone.patch) for zone in land.zones],
        farms=list(land.farms),
        attribute=land.attribute,
        edge=float(land.edge),
        edge_area=land.edge_area,
        plain=strata.plain,
        classes_crs=classes.crs.to_wkt() if classes else None,
        strata=strata.members,
        rule=_rule(strata.sorter) if strata.sorter else None,
    )
    files = {
        RECORD: msgspec.json.format(msgspec.json.encode(record)),
        SHAPES: shapely.GeometryCollection([*land.shapes, *land.farms.values()]).wkb,
    }
    return files | ({CLASSES: classes.file.read(limits.RASTER_BYTES)} if classes else {})


def read_saved(file: InputFile, *, control: bool = False) -> Strata | None:
    """The project's or the controls' strata in an archive such as a pack; None if it has none."""
    return file.remember(("strata", control), lambda: _read(file, control))


def _read(file: InputFile, control: bool) -> Strata | None:
    if not file.start().startswith(b"PK"):
        return None
    with opened_archive(file.name, file.read(limits.UNPACKED_BYTES)) as archive:
        records = (path for path in map(PurePosixPath, archive.namelist()) if path.name == RECORD)
        fitting = (path for path in records if (CONTROL_FOLDER in path.parts[-3:]) == control)
        if (record := next(fitting, None)) is None:
            return None
        paths = {name: str(record.with_name(name)) for name in (RECORD, SHAPES, CLASSES)}
        held = set(archive.namelist())
        files = {name: archive.read(path) for name, path in paths.items() if path in held}
    try:
        header = msgspec.json.decode(files[RECORD], type=_Header)
        if header.format == FORMAT and header.version > VERSION:
            raise InputError(f"{file.name} was saved by a later mrvcore. Upgrade to read it.")
        return _strata(msgspec.json.decode(files[RECORD], type=_Record), files)
    except InputError:
        raise
    except (KeyError, IndexError, ValueError, shapely.errors.ShapelyError) as error:
        message = f"The strata in {file.name} are damaged or incomplete ({str(error)[:80]})."
        raise InputError(f"{message} Use the archive as mrvcore wrote it.") from None


def _strata(record: _Record, files: dict[str, bytes]) -> Strata:
    shapes, count = shapely.get_parts(shapely.from_wkb(files[SHAPES])), len(record.zones)
    zones = [Zone(shape, *names) for shape, names in zip(shapes[:count], record.zones, strict=True)]
    farms = dict(zip(record.farms, shapes[count:], strict=True))
    land = Land(_crs(record.plane), zones, farms, record.attribute, record.edge, record.edge_area)
    classes = None
    if record.classes_crs:
        classes = ClassMap(InputFile(CLASSES, files[CLASSES]), _crs(record.classes_crs))
    strata = Strata(
        land, record.strata, classes, _sorter(record.rule) if record.rule else None, record.plain
    )
    by_zone = np.bincount([stratum.zone for stratum in record.strata], strata.areas, count)
    if strata.areas.min() <= 0 or not np.allclose(by_zone, [zone.area for zone in zones], 1e-9):
        raise ValueError("their areas do not match their shapes")
    if strata.numbers.max() != len(record.strata) - 1:
        raise ValueError("their classes overlap")
    return strata


def _rule(sorter: Sorter) -> _Rule:
    if isinstance(sorter, ClassValues):
        return _Rule([sorter.raster], codes=sorter.codes)
    return _Rule(sorter.maps, **{name: part.tolist() for name, part in vars(sorter.rule).items()})


def _sorter(rule: _Rule) -> Sorter:
    if rule.codes is not None:
        return ClassValues(rule.maps[0], rule.codes)
    if rule.cuts is not None:
        return MapCut(Cuts(np.array(rule.cuts)), rule.maps)
    centres = np.reshape(rule.centres or [], (-1, len(rule.maps)))
    return MapCut(Clusters(centres, np.reshape(rule.scales or [], len(rule.maps))), rule.maps)


def _crs(text: str) -> CRS:
    return coordinates.parse_crs(text, "boundary-crs")
