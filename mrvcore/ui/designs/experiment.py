"""The land and the sizes that the designs are tried on."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import streamlit as st

from mrvcore import limits
from mrvcore.inputs.files import InputFile, gathered
from mrvcore.simulation import Population
from mrvcore.simulation.comparison import Trial, try_design
from mrvcore.simulation.designs import strata_count
from mrvcore.simulation.landscape import ROLES
from mrvcore.simulation.replicates import require_affordable
from mrvcore.simulation.shapes import SHAPES
from mrvcore.ui import controls, runs, settings, uploads
from mrvcore.ui.form import Form

BROAD = 100  # cells: a range of Δ that compact patches gain much from
_SIZES = [n for n in controls.SIZES if n >= 15]
_FIELD = ("r2", "range_delta", "nugget", "seed")


@dataclass(frozen=True, eq=False)
class Experiment:
    population: Population
    trials: list[Trial]
    flags: dict[str, Any]  # of the command that repeats it, but for the design
    notes: list[str]


def ask(form: Form) -> Experiment | None:
    """None until there is a raster, if the visitor asked for their own."""
    controls.choice("land")
    raster = _ask_raster(form) if (land := settings.get("land")) == "own" else None
    controls.slider("r2", controls.R2)
    controls.slider("n", _SIZES)
    controls.slider("nugget", controls.steps(0, 1, 0.1), lambda share: f"{100 * share:g} %")
    controls.slider("range_delta", range(1, 129))
    if land != "own" and settings.get("range_delta") < BROAD / 2:
        st.caption("These patterns are finer than a patch, so the noise changes little.")
        broad = {"range_delta": BROAD}
        st.button("Make the patterns broad", on_click=settings.update, args=(broad,))
    with st.expander("Strata and simulation settings"):
        controls.slider("map_strata", range(2, 21))
        controls.slider("per_patch", range(2, 11))
        controls.slider("variance", controls.VARIANCES)
        if land != "own":
            controls.slider("range_x", range(1, 129))
        controls.replicates()
        controls.number("seed", 1)
    settings.require_accepted()
    if land == "own":
        return raster and _on_raster(form, *raster)
    field = settings.several(*_FIELD, "range_x")
    shape = {"shape": land} if land == "hot-spots" else {}
    recipe, variance = runs.recipe(**field, **shape), settings.get("variance")
    flags = field | ({land: SHAPES[land].usual} if shape else {}) | _run_flags()
    population = runs.population(recipe, variance)
    trials = [_shared_trial(recipe, variance, *run) for run in _runs(population)]
    return Experiment(population, trials, flags, [])


def patch_count() -> int:
    return min(max(int(settings.get("n") // settings.get("per_patch")), 1), limits.STRATA)


def _runs(population: Population) -> list[tuple[int, str, int, int, int]]:
    """The n, design, strata, replicates and seed of each trial."""
    n, replicates, seed = settings.several("n", "replicates", "seed").values()
    counts = {"simple": 1, "map-strata": max(min(settings.get("map_strata"), n // 3), 1)}
    counts["compact"] = patch_count()
    if population.hot_spots is not None:
        counts["hot-spots"] = strata_count("hot-spots", None, n)
    require_affordable(1, [n] * len(counts), replicates, limits.PAGE_DRAWS)
    return [(n, sampling, count, replicates, seed) for sampling, count in counts.items()]


def _run_flags() -> dict[str, Any]:
    return settings.several("variance", "n", "replicates")


def _trial(
    population: Population, n: int, sampling: str, strata: int, replicates: int, seed: int
) -> Trial:
    return try_design(population, n, sampling, strata, replicates=replicates, seed=seed)


@lru_cache(maxsize=256)
def _shared_trial(recipe: runs.Recipe, variance: float, *run: Any) -> Trial:
    return _trial(runs.population(recipe, variance), *run)


def _ask_raster(form: Form) -> tuple[InputFile, str, str | None] | None:
    formats = "A GeoTIFF, clipped to your land. It stays in memory, and only you can see it."
    most = limits.RASTER_BYTES
    files = gathered(uploads.upload(form, "raster", "Your map", most, several=True, help=formats))
    if not files:
        return None
    purpose = "The other of map and stock is simulated, at the r² below."
    role = form.pick("role", "Take it as", list(ROLES), "map", show=ROLES.__getitem__, help=purpose)
    with st.popover("Coordinate system", type="tertiary"):
        return files[-1], role, uploads.crs(form, "raster")


def _on_raster(form: Form, file: InputFile, role: str, crs: str | None) -> Experiment:
    from mrvcore.fieldwork.landscape import landscape_in  # GDAL is slow to import

    landscape, notes = file.remember(("landscape", crs), lambda: landscape_in(file, crs))
    field, variance = settings.several(*_FIELD), settings.get("variance")
    inputs = file, role, crs, field, variance
    population = form.latest("land", inputs, lambda: landscape.population(role, variance, **field))
    planned = _runs(population)
    trials = form.latest(
        "trials", (inputs, planned), lambda: [_trial(population, *run) for run in planned]
    )
    flags = {"raster": file.name, "raster_is": role, "raster_crs": crs} | field | _run_flags()
    return Experiment(population, trials, flags, notes)
