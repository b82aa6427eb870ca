"""From a request to the points of one campaign. The page and the command both call `draw`."""

from dataclasses import dataclass, replace
from itertools import compress

from mrvcore.errors import InputError
from mrvcore.fieldwork.asking.options import ZoneDivision
from mrvcore.fieldwork.asking.request import BoundaryChoice, FieldRequest
from mrvcore.fieldwork.dividing.saved import read_saved
from mrvcore.fieldwork.dividing.strata import LandStrata
from mrvcore.fieldwork.dividing.stratify import stratify, stratify_like
from mrvcore.fieldwork.drawing.allocation import allocate_project
from mrvcore.fieldwork.drawing.controls import draw_controls
from mrvcore.fieldwork.drawing.field_draws import draw_fields
from mrvcore.fieldwork.drawing.placement import PointSample, draw_sample
from mrvcore.fieldwork.drawing.spreads import with_spreads
from mrvcore.inputs.cells import key
from mrvcore.inputs.maps.boundary import Boundary, read_boundary
from mrvcore.wording import quoted


@dataclass(frozen=True, eq=False)
class FieldCampaign:
    """The points that a crew visits in one season."""

    request: FieldRequest
    project: PointSample
    control: PointSample | None

    @property
    def samples(self) -> list[PointSample]:
        if self.control:
            return [self.project, self.control]
        return [self.project]


def draw(request: FieldRequest) -> FieldCampaign:
    """Divide the land into the design's strata, allocate the points, and draw them."""
    strata = _project_strata(request)
    if request.settings.draw == "triangles" and not strata.plain:
        message = "Triangles serve only the boundary's own polygons, with no edges or other strata."
        raise InputError(message, remedy="draw")
    if request.design.allocation == "neyman":
        strata = with_spreads(strata, request)
    counts = allocate_project(strata, request)
    if request.design.points_per_field:
        project = draw_fields(strata, counts, request.design.points_per_field, request.settings)
    else:
        project = draw_sample(strata, counts, strata.areas, request.settings)

    control = None
    if request.control:
        sites = _control_strata(strata, request.control, request)
        control = draw_controls(strata, sites, request.control.file.name, request)
    return FieldCampaign(request, project, control)


def boundary_of(choice: BoundaryChoice) -> Boundary:
    boundary = read_boundary(choice.file, choice.crs, choice.layer, choice.frame)
    for attribute, value in choice.where:
        boundary = _selected(boundary, attribute, value)
    return boundary


def frame_in_force(choice: BoundaryChoice | None) -> str | None:
    """None if no polygon surrounds all the others, whatever was chosen."""
    if choice is None or not choice.frame or read_saved(choice.file):
        return None
    return choice.frame if boundary_of(choice).has_frame else None


def _selected(boundary: Boundary, attribute: str, value: str) -> Boundary:
    """The polygons that have this value."""
    spelling = boundary.attribute(attribute)
    if spelling is None:
        others = quoted(boundary.attributes) or "none"
        message = f"{boundary.name} has no attribute {quoted([attribute])}; it has {others}."
        raise InputError(message, remedy="where")
    labels = boundary.attributes[spelling]
    is_kept = [key(label) == key(value) for label in labels]
    if not any(is_kept):
        raise InputError(
            f"No polygon of {boundary.name} has {attribute} = {quoted([value])}. That attribute "
            f"holds {quoted(dict.fromkeys(labels))}.",
            remedy="where",
        )
    columns = boundary.attributes.items()
    attributes = {name: list(compress(texts, is_kept)) for name, texts in columns}
    polygons = list(compress(boundary.polygons, is_kept))
    return replace(boundary, polygons=polygons, attributes=attributes)


def _project_strata(request: FieldRequest) -> LandStrata:
    """They are kept with the boundary's file, so a new n or seed only draws again."""
    file = request.boundary.file
    saved = read_saved(file)
    if saved:
        _require_no_new_strata(request)
        if request.design.draws_fields and not saved.land.fields:
            message = f"The strata in {file.name} were saved without fields. Give the boundary."
            raise InputError(message, remedy="points-per-field")
        return saved

    def compute() -> LandStrata:
        boundary = boundary_of(request.boundary)
        return stratify(boundary, request.design, request.division, request.maps)

    return file.remember(_what_shapes_strata(request), compute)


def _control_strata(
    project: LandStrata, sites: BoundaryChoice, request: FieldRequest
) -> LandStrata:
    saved = read_saved(sites.file, control=True) or read_saved(sites.file)
    if saved:
        return saved

    def compute() -> LandStrata:
        return stratify_like(project, boundary_of(sites), request.division, request.maps)

    return sites.file.remember((sites, _what_shapes_strata(request)), compute)


def _what_shapes_strata(request: FieldRequest) -> tuple[object, ...]:
    design = request.design
    of_design = (design.stratification, design.strata, design.draws_fields)
    return request.boundary, of_design, request.division, request.maps


def _require_no_new_strata(request: FieldRequest) -> None:
    cuts_strata = request.design.stratification in ("map", "compact")
    # A raster of classes may come with saved strata, to put control sites in them.
    classes_are_for_project = request.maps.classes and not request.control
    reshapes_land = request.division != ZoneDivision() or request.boundary.where
    if cuts_strata or classes_are_for_project or reshapes_land:
        raise InputError(
            f"{request.boundary.file.name} holds finished strata, with their farms and edges. To "
            "divide the land anew, give its boundary."
        )
