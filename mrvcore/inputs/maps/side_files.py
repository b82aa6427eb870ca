"""What the files beside a raster say of it. GDAL is never asked, since it follows references."""

from contextlib import suppress
from dataclasses import dataclass, field
from xml.parsers.expat import ExpatError

from rasterio import Affine

from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps.markup import decoded, parsed

_MOST_BYTES = 16 * 2**20


@dataclass
class SideNotes:
    """An .aux.xml overrides the raster, as in a GIS. A .prj or world file only fills a gap."""

    crs: str | None = None
    spare_crs: str | None = None
    transform: Affine | None = None
    spare_transform: Affine | None = None
    numbers: dict[tuple[int, str], float] = field(default_factory=dict)  # by band and tag
    descriptions: dict[int, str] = field(default_factory=dict)


def side_notes(raster: InputFile) -> SideNotes:
    notes = SideNotes()
    for ending, file in raster.side_files.items():
        if ending == ".msk" or not file.size:
            continue
        text = decoded(file.read(_MOST_BYTES))
        try:
            if ending == ".prj":
                notes.spare_crs = text
            elif ending == ".aux.xml":
                _read_auxiliary(file.name, text, notes)
            else:
                a, d, b, e, x, y = map(float, text.replace(",", ".").split()[:6])
                # A world file gives the centre of the first cell.
                notes.spare_transform = Affine(a, b, x - (a + b) / 2, d, e, y - (d + e) / 2)
        except InputError:
            raise
        except (ValueError, TypeError, ExpatError):
            message = f"{file.name}, which belongs to {raster.name}, is damaged. Mend or remove it."
            raise InputError(message) from None
    return notes


def _read_auxiliary(name: str, text: str, notes: SideNotes) -> None:
    root = parsed(name, text)
    notes.crs = root.findtext("SRS") or None
    if numbers := root.findtext("GeoTransform"):
        notes.transform = Affine.from_gdal(*map(float, numbers.split(",")))
    for band in root.iter("PAMRasterBand"):
        number = int(band.get("band", 1))
        notes.descriptions[number] = band.findtext("Description", "")
        for tag in ("NoDataValue", "Scale", "Offset"):
            with suppress(TypeError):  # it is absent
                notes.numbers[number, tag] = float(band.findtext(tag))  # type: ignore[arg-type]
