"""How many points each stratum gets, within the limits of the design and of the standard."""

from dataclasses import replace

from mrvcore import limits
from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError, require_whole
from mrvcore.fieldwork.asking.request import FieldRequest
from mrvcore.fieldwork.dividing.strata import LandStrata
from mrvcore.sampling.allocation import FEWEST
from mrvcore.sampling.design import SurveyDesign
from mrvcore.wording import counted


def allocate_project(strata: LandStrata, request: FieldRequest) -> Ints:
    """The number of main points in each of the project's strata, or of the draws of fields."""
    n = request.settings.n // (request.design.points_per_field or 1)
    design = request.design
    # The first release drew these samples with the least minimum, and its seeds keep their points.
    is_of_first_release = strata.plain and design.allocation == "proportional"
    if design.draws_fields or not is_of_first_release:
        design = _with_standard_minimum(request, n, len(strata.members))
    if design.points_per_field:
        _require_room_for_fields(design.points_per_field, len(strata.members), design, request)
    else:
        _require_room("n", n, len(strata.members), design, request.settings.spare)

    spreads = None
    if strata.has_spreads:
        spreads = [stratum.spread or 0.0 for stratum in strata.members]
    return design.allocate(strata.areas, n, spreads)


def allocate_controls(areas: Floats, request: FieldRequest) -> Ints:
    """Control points are always shared by area: that of the project's land of the same kind."""
    n = request.settings.control_n or 0
    design = _with_standard_minimum(request, n, len(areas))
    _require_room("The number of control points", n, len(areas), design, request.settings.spare)
    return design.allocate(areas, n)


def _with_standard_minimum(request: FieldRequest, n: int, strata: int) -> SurveyDesign:
    """Where the user chose no minimum, each stratum gets the standard's, if n is large enough."""
    minimum = request.standard.fewest_in_stratum
    if request.minimum_follows_standard and n >= minimum * strata:
        return replace(request.design, fewest_in_stratum=minimum)
    return request.design


def _require_room_for_fields(
    points: int, strata: int, design: SurveyDesign, request: FieldRequest
) -> None:
    n = request.settings.n
    minimum = design.fewest_in_stratum
    hint = f"Each stratum needs {minimum} fields or more, with {counted(points, 'point')} in each."
    require_whole("n", n, minimum * strata * points, limits.SAMPLE_SIZE, hint)
    if n % points:
        fewer = n - n % points
        raise InputError(
            f"{n:,} points do not divide into fields of {points}. Take {fewer:,} or "
            f"{fewer + points:,}.",
            remedy="n",
        )
    spares = request.settings.spare * strata * points
    require_whole("The number of points in spare fields", spares, 0, limits.SAMPLE_SIZE)


def _require_room(what: str, n: int, strata: int, design: SurveyDesign, spares: int) -> None:
    minimum = design.fewest_in_stratum
    hint = ""
    if strata > 1 and n < minimum * strata:
        hint = "A standard error needs two samples in each stratum."
        if minimum > FEWEST:
            hint = f"Each of {strata} strata gets {minimum} points or more."
    require_whole(what, n, minimum * strata, limits.SAMPLE_SIZE, hint)
    require_whole("The number of spare points", spares * strata, 0, limits.SAMPLE_SIZE)
