"""Points on control sites. Each of their strata stands for the project's land of the same kind."""

from collections import defaultdict

import numpy as np

from mrvcore.errors import InputError
from mrvcore.fieldwork.land import containing, joined, moved
from mrvcore.fieldwork.placement import Sample, draw_sample, share_out
from mrvcore.fieldwork.request import Effort
from mrvcore.fieldwork.strata import Strata
from mrvcore.inputs.cells import key
from mrvcore.sampling.draws import even_places
from mrvcore.standards.conditions import CONTROLS
from mrvcore.standards.rules import RULES
from mrvcore.wording import counted, percent, quoted


def draw_controls(
    project: Strata, sites: Strata, name: str, effort: Effort
) -> tuple[Sample, list[str]]:
    """The sample, and warnings. `name` is that of the sites' file."""
    _require_apart(project, sites, name)
    kinds = [joined(*sites.kind(stratum)) for stratum in sites.members]
    has_label, has_class = map(any, zip(*map(sites.kind, sites.members), strict=True))
    wanted, alike = defaultdict[str, float](float), True
    for stratum in project.members:
        label, class_name = project.kind(stratum)
        kind = joined(label * has_label, class_name * has_class)
        wanted[kind] += stratum.area
        alike &= kind == joined(label, class_name)
    areas = {key(kind): area for kind, area in wanted.items()}
    weights = np.array([areas.get(key(kind), 0.0) for kind in kinds])
    if not (used := weights > 0).any():
        raise InputError(
            f"No land in {name} is in any of the project's strata. Choose sites like the project's "
            "land, or other strata."
        )
    counts, n = np.zeros(len(weights), dtype=np.int64), effort.control_n or 0
    counts[used] = share_out("The number of control points", n, weights[used], effort)

    warnings = [*sites.warnings]
    if not alike:
        warnings.append(
            f"The control sites are not in the project's strata, as VM0042 demands. For that, "
            f"{name} needs the same attribute and values, and any raster that the strata came from "
            "must be given and cover it."
        )
    elif any(zone.patch for zone in project.land.zones):
        warnings.append(
            "Control sites cannot lie in the project's compact patches, and VM0042 demands the "
            "same strata for both. Strata from an attribute or a map can be shared."
        )
    if lacking := [kind for kind in wanted if key(kind) not in map(key, kinds)]:
        warnings.append(f"No control site has land in stratum {quoted(lacking)}. Add one that has.")
    if other := [kind for kind, use in zip(kinds, used, strict=True) if not use]:
        warnings.append(f"Control land in {quoted(other)} gets no points: the project has none.")
    sample = draw_sample(sites, counts, weights, effort, is_control=True)
    sampled, fewest = sample.points.farm[: sample.n].nunique(), RULES["vm0042"].limit(CONTROLS)
    if fewest and sampled < fewest:
        warnings.append(
            f"The control points lie on {counted(sampled, 'site')}. VM0042 demands {fewest:g} or "
            "more, and credits nothing without them."
        )
    return sample, warnings


def _require_apart(project: Strata, sites: Strata, name: str) -> None:
    places = moved(even_places(sites.land.shapes, 2000), sites.land.plane, project.land.plane)
    share = float(np.mean(containing(project.land.shapes, places) >= 0))
    if share > 0.02:
        raise InputError(
            f"About {percent(share)} of the control land in {name} lies inside the project. Cut "
            "the control sites out of the project's boundary."
        )
