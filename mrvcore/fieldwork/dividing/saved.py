"""Strata as files, for the next campaign and for a verifier. docs/reference.md has the format."""

from dataclasses import dataclass
from pathlib import PurePosixPath

import msgspec
import numpy as np
import shapely
from pyproj import CRS

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.fieldwork.dividing.classes import ClassMap
from mrvcore.fieldwork.dividing.fields import FieldRegister
from mrvcore.fieldwork.dividing.land import DividedLand, Zone
from mrvcore.fieldwork.dividing.rules import ClassValues, MapCut, StratificationRule
from mrvcore.fieldwork.dividing.strata import LandStrata, Stratum
from mrvcore.inputs.files import InputFile, opened_archive
from mrvcore.inputs.maps import coordinates
from mrvcore.sampling.strata import Cuts, NearestCentre

FORMAT = "mrvcore-strata"
VERSION = 1
RECORD = "strata.json"
SHAPES = "shapes.wkb"  # the zones, then the farms
CLASSES = "classes.tif"
FIELD_NAMES = "fields.json"  # a farm and a name for each field, where fields were drawn
FIELD_SHAPES = "fields.wkb"
CONTROL_FOLDER = "control"


@dataclass(frozen=True)
class _StrataHeader:
    format: str
    version: int


@dataclass(frozen=True)
class _RuleRecord:
    """The stratification rule, so that land that is added later can be divided alike."""

    maps: list[str]
    cuts: list[float] | None = None
    centres: list[list[float]] | None = None
    scales: list[float] | None = None
    codes: dict[int, int] | None = None  # by the value of a class


@dataclass(frozen=True)
class _StrataRecord(_StrataHeader):
    plane: str  # WKT. The shapes are kept on it to the last bit, so that a seed repeats its points
    zones: list[tuple[str, str, str]]  # farm, label and patch
    farms: list[str]
    attribute: str | None
    edge: float
    edge_area: float
    plain: bool
    classes_crs: str | None
    strata: list[Stratum]
    rule: _RuleRecord | None = None


# Writing


def saved_files(strata: LandStrata) -> dict[str, bytes]:
    land = strata.land
    files = {
        RECORD: msgspec.json.format(msgspec.json.encode(_record(strata))),
        SHAPES: shapely.GeometryCollection([*land.shapes, *land.farms.values()]).wkb,
    }
    if strata.classes:
        files[CLASSES] = strata.classes.file.read(limits.RASTER_BYTES)
    if land.fields:
        names = zip(land.fields.farms, land.fields.names, strict=True)
        files[FIELD_NAMES] = msgspec.json.encode(list(names))
        files[FIELD_SHAPES] = shapely.GeometryCollection(land.fields.shapes).wkb
    return files


def _record(strata: LandStrata) -> _StrataRecord:
    land = strata.land
    classes_crs = None
    if strata.classes:
        classes_crs = strata.classes.crs.to_wkt()
    return _StrataRecord(
        FORMAT,
        VERSION,
        plane=land.plane.to_wkt(),
        zones=[(zone.farm, zone.label, zone.patch) for zone in land.zones],
        farms=list(land.farms),
        attribute=land.attribute,
        edge=float(land.edge),
        edge_area=land.edge_area,
        plain=strata.plain,
        classes_crs=classes_crs,
        strata=strata.members,
        rule=_rule_record(strata.rule),
    )


def _rule_record(rule: StratificationRule | None) -> _RuleRecord | None:
    if rule is None:
        return None
    if isinstance(rule, ClassValues):
        return _RuleRecord(rule.maps, codes=rule.codes)
    fitted = rule.rule
    if isinstance(fitted, Cuts):
        return _RuleRecord(rule.maps, cuts=fitted.cuts.tolist())
    return _RuleRecord(rule.maps, centres=fitted.centres.tolist(), scales=fitted.scales.tolist())


# Reading


def read_saved(file: InputFile, *, control: bool = False) -> LandStrata | None:
    """The project's or the controls' strata in an archive such as a pack; None if it has none."""
    return file.remember(("strata", control), lambda: _read(file, control))


def _read(file: InputFile, control: bool) -> LandStrata | None:
    files = _unpack(file, control)
    if not files:
        return None
    try:
        header = msgspec.json.decode(files[RECORD], type=_StrataHeader)
        if header.format == FORMAT and header.version > VERSION:
            raise InputError(f"{file.name} was saved by a later mrvcore. Upgrade to read it.")
        strata = _strata(msgspec.json.decode(files[RECORD], type=_StrataRecord), files)
        _check(strata)
    except InputError:
        raise
    except (KeyError, IndexError, ValueError, shapely.errors.ShapelyError) as error:
        message = f"The strata in {file.name} are damaged or incomplete ({str(error)[:80]})."
        raise InputError(f"{message} Use the archive as mrvcore wrote it.") from None
    return strata


def _unpack(file: InputFile, control: bool) -> dict[str, bytes]:
    """The strata's files by name, or nothing if this is no archive that holds strata."""
    if not file.start().startswith(b"PK"):
        return {}
    with opened_archive(file.name, file.read(limits.UNPACKED_BYTES)) as archive:
        # Some Windows programs write backslashes between the folders.
        members = {member.replace("\\", "/"): member for member in archive.namelist()}
        record = _find_record(list(members), control)
        if record is None:
            return {}
        files = {}
        for name in (RECORD, SHAPES, CLASSES, FIELD_NAMES, FIELD_SHAPES):
            path = str(record.with_name(name))
            if path in members:
                files[name] = archive.read(members[path])
        return files


def _find_record(members: list[str], control: bool) -> PurePosixPath | None:
    for path in map(PurePosixPath, members):
        is_of_controls = CONTROL_FOLDER in path.parts[-3:]
        if path.name == RECORD and is_of_controls == control:
            return path
    return None


def _strata(record: _StrataRecord, files: dict[str, bytes]) -> LandStrata:
    shapes = shapely.get_parts(shapely.from_wkb(files[SHAPES]))
    zone_shapes, farm_shapes = np.split(shapes, [len(record.zones)])
    land = DividedLand(
        plane=_crs(record.plane),
        zones=[Zone(shape, *names) for shape, names in zip(zone_shapes, record.zones, strict=True)],
        farms=dict(zip(record.farms, farm_shapes, strict=True)),
        attribute=record.attribute,
        edge=record.edge,
        edge_area=record.edge_area,
        fields=_fields(files),
    )
    classes = None
    if record.classes_crs:
        classes = ClassMap(InputFile(CLASSES, files[CLASSES]), _crs(record.classes_crs))
    return LandStrata(land, record.strata, classes, _rule(record.rule), record.plain)


def _fields(files: dict[str, bytes]) -> FieldRegister | None:
    if FIELD_NAMES not in files:
        return None
    names = msgspec.json.decode(files[FIELD_NAMES], type=list[tuple[str, str]])
    shapes = list(shapely.get_parts(shapely.from_wkb(files[FIELD_SHAPES])))
    if not names or len(names) != len(shapes):
        raise ValueError("their fields do not match their names")
    return FieldRegister([farm for farm, _ in names], [name for _, name in names], shapes)


def _rule(record: _RuleRecord | None) -> StratificationRule | None:
    if record is None:
        return None
    if record.codes is not None:
        return ClassValues(record.maps[0], record.codes)
    if record.cuts is not None:
        return MapCut(Cuts(np.array(record.cuts)), record.maps)
    centres = np.reshape(record.centres or [], (-1, len(record.maps)))
    scales = np.reshape(record.scales or [], len(record.maps))
    return MapCut(NearestCentre(centres, scales), record.maps)


def _check(strata: LandStrata) -> None:
    zone_areas = [zone.area for zone in strata.land.zones]
    zone_of_stratum = [stratum.zone for stratum in strata.members]
    summed_areas = np.bincount(zone_of_stratum, strata.areas, len(zone_areas))
    if strata.areas.min() <= 0 or not np.allclose(summed_areas, zone_areas, rtol=1e-9):
        raise ValueError("their areas do not match their shapes")
    if strata.numbers.max() != len(strata.members) - 1:
        raise ValueError("their classes overlap")


def _crs(text: str) -> CRS:
    return coordinates.parse_crs(text, "boundary-crs")
