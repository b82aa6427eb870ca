"""How many points each stratum gets, within the limits of the design and of the standard."""

from dataclasses import replace

from mrvcore import limits
from mrvcore.arrays import Floats, Ints
from mrvcore.errors import require_whole
from mrvcore.fieldwork.asking.request import FieldRequest
from mrvcore.fieldwork.dividing.strata import LandStrata
from mrvcore.sampling.allocation import FEWEST
from mrvcore.sampling.design import SurveyDesign


def allocate_project(strata: LandStrata, request: FieldRequest) -> Ints:
    """The number of main points in each of the project's strata."""
    n = request.settings.n
    design = request.design
    # The first release drew these samples with the least minimum, and its seeds keep their points.
    is_of_first_release = strata.plain and design.allocation == "proportional"
    if not is_of_first_release:
        design = _with_standard_minimum(request, n, len(strata.members))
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


def _require_room(what: str, n: int, strata: int, design: SurveyDesign, spares: int) -> None:
    minimum = design.fewest_in_stratum
    hint = ""
    if strata > 1 and n < minimum * strata:
        hint = "A standard error needs two samples in each stratum."
        if minimum > FEWEST:
            hint = f"Each of {strata} strata gets {minimum} points or more."
    require_whole(what, n, minimum * strata, limits.SAMPLE_SIZE, hint)
    require_whole("The number of spare points", spares * strata, 0, limits.SAMPLE_SIZE)
