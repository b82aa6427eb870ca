"""What the files beside a raster say of it. GDAL is never asked, since it follows references."""

from dataclasses import dataclass, field
from xml.parsers.expat import ExpatError

from rasterio import Affine

from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps.layers.markup import decoded, parsed

_MOST_BYTES = 16 * 2**20


@dataclass
class SideNotes:
    """An .aux.xml overrides the raster, as in a GIS. A .prj or world file only fills a gap."""

    crs: str | None = None
    fallback_crs: str | None = None
    transform: Affine | None = None
    fallback_transform: Affine | None = None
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
                notes.fallback_crs = text
            elif ending == ".aux.xml":
                _read_auxiliary(file.name, text, notes)
            else:
                notes.fallback_transform = _world_file_transform(text)
        except InputError:
            raise
        except (ValueError, TypeError, ExpatError):
            message = f"{file.name}, which belongs to {raster.name}, is damaged. Mend or remove it."
            raise InputError(message) from None
    return notes


def _world_file_transform(text: str) -> Affine:
    """A world file gives the centre of the first cell, and a transform its corner."""
    a, d, b, e, centre_x, centre_y = map(float, text.replace(",", ".").split()[:6])
    return Affine(a, b, centre_x - (a + b) / 2, d, e, centre_y - (d + e) / 2)


def _read_auxiliary(file_name: str, text: str, notes: SideNotes) -> None:
    """Add what an .aux.xml file says to the notes."""
    root = parsed(file_name, text)
    notes.crs = root.findtext("SRS") or None
    coefficients = root.findtext("GeoTransform")
    if coefficients:
        notes.transform = Affine.from_gdal(*map(float, coefficients.split(",")))
    for element in root.iter("PAMRasterBand"):
        band = int(element.get("band", 1))
        notes.descriptions[band] = element.findtext("Description", "")
        for tag in ("NoDataValue", "Scale", "Offset"):
            number = element.findtext(tag)
            if number is not None:
                notes.numbers[band, tag] = float(number)
