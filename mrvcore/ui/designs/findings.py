"""Three things that hold for any design, each with its own small experiment."""

from dataclasses import replace
from functools import lru_cache

from mrvcore.charts.chart import Chart
from mrvcore.charts.designs import misses_chart, overlap_chart, spreading_chart
from mrvcore.simulation import Performance, make_population, simulate
from mrvcore.simulation.comparison import Trial
from mrvcore.simulation.shapes import SHAPES
from mrvcore.ui import runs, settings
from mrvcore.ui.designs.experiment import BROAD, patch_count
from mrvcore.wording import percent

_NUGGETS = (0.0, 0.25, 0.5, 0.75, 1.0)
_MOST_SAMPLES, _FEW_SAMPLES, _REPLICATES = 640, 40, 10_000


def findings(trials: list[Trial]) -> list[Chart]:
    return [_same_information(*trials[:2]), _spreading(), _hot_spots()]


def _same_information(simple: Trial, cut: Trial) -> Chart:
    caption = (
        "Map strata and regression draw on the same information, so their gains do not add. "
        "Strata win most of it with a plain mean, which needs no model to be admitted."
    )
    return replace(overlap_chart(simple, cut), caption=caption)


def _spreading() -> Chart:
    n, seed, size = settings.several("n", "seed", "range_delta").values()
    n, patches = min(n, _MOST_SAMPLES), min(patch_count(), _MOST_SAMPLES // 2)
    names = {BROAD: "Broad patterns", size: f"Size {size}"}
    curves = {name: _left_by_patches(r, n, patches, seed) for r, name in names.items()}
    caption = (
        "Compact patches cost nothing, and take off much of what the map misses where the soil "
        "varies in broad patterns. They are useless against noise, and against fine patterns."
    )
    return replace(spreading_chart(curves, settings.get("nugget")), caption=caption)


@lru_cache(maxsize=64)
def _left_by_patches(size: int, n: int, patches: int, seed: int) -> dict[float, float]:
    def left(nugget: float) -> float:
        unmapped = make_population(1, 0, range_delta=size, nugget=nugget, seed=seed)
        options = {"strata": patches, "replicates": _REPLICATES, "seed": seed}
        return simulate(unmapped, [n], sampling="compact", **options)[0].design_effect  # type: ignore[arg-type]

    return {nugget: left(nugget) for nugget in _NUGGETS}


def _hot_spots() -> Chart:
    field = runs.recipe(shape="hot-spots", **settings.several("r2", "seed"))

    def regression(**options: str) -> Performance:
        return runs.performance(field, 1, (_FEW_SAMPLES,), replicates=_REPLICATES, **options)[1]

    rows = {
        "Usual formula": regression(),
        "Jackknife": regression(se_method="jackknife"),
        "Skew-aware": regression(se_method="jackknife", interval="skew-aware"),
        "Own stratum": regression(sampling="hot-spots"),
    }
    caption = (
        f"Regression on {_FEW_SAMPLES} samples, with patches such as peat on "
        f"{percent(SHAPES['hot-spots'].usual)} of a field. One interval in twenty should miss. No "
        "formula sees what the samples missed, but a stratum makes sure they do not."
    )
    return replace(misses_chart(rows, 0.95), caption=caption)
