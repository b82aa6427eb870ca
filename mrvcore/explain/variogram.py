"""What a pilot's variogram means, and how far it can be trusted."""

from mrvcore.spatial.covariance import FAMILIES
from mrvcore.spatial.random_fields import LONGEST_RANGE, SIDE
from mrvcore.variography.fit import PilotVariogram
from mrvcore.variography.similar_land import SimilarLand
from mrvcore.wording import metres, percent, quoted, rounded

_POINTS_FOR_A_FAIR_FIT = 100


def meaning(variogram: PilotVariogram) -> str:
    """The range and the nugget in plain words."""
    model = variogram.model
    opening = _what_was_removed(variogram)
    if not variogram.has_pattern:
        return _capitalised(
            f"{opening}neighbouring points are not clearly more alike than distant ones. At this "
            "pilot's spacing the variation looks like pure noise, and no range can be given."
        )
    noise = f"{percent(model.nugget_share)} of the variation is noise, which even neighbours show."
    if not variogram.levels_off:
        return _capitalised(
            f"{opening}points still grow less alike at "
            f"{metres(variogram.classes.median_distance)}, as far as this pilot can see. The range "
            f"of {metres(model.range)} is an extrapolation. About {noise}"
        )
    how_much = "nothing" if FAMILIES[model.family].reaches_zero else "almost nothing"
    return _capitalised(
        f"{opening}points over {metres(model.range)} apart tell you {how_much} of each other. "
        f"About {noise}"
    )


def advice(variogram: PilotVariogram) -> str:
    """Points that resemble their neighbours partly repeat each other, so spreading them gains."""
    if variogram.has_pattern:
        return "So spread your samples evenly; the button shows how much that gains."
    return "So spreading your samples evenly will probably gain little."


def _what_was_removed(variogram: PilotVariogram) -> str:
    has_map = variogram.r2 is not None
    has_trend = variogram.trend_share is not None
    if has_map and has_trend:
        return "beyond the map and a trend, "
    if has_map:
        return "beyond what the map shows, "
    if has_trend:
        return "beyond a trend across the land, "
    return ""


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


def roughness(variogram: PilotVariogram) -> str:
    """How much the fit would vary between pilots of this size."""
    spread = variogram.spread
    if spread is None:
        return (
            f"With {variogram.n:,} points a real pattern can go unseen, above all one that is "
            "finer than their spacing. More pairs of points close together would show it."
        )
    shortest, longest = spread.range
    least_noise, most_noise = spread.nugget_share
    text = (
        f"On land with this variogram, eight in ten pilots of {spread.points:,} points would find "
        f"a range from {metres(shortest)} to {metres(longest)}, and from {percent(least_noise)} to "
        f"{percent(most_noise)} of noise."
    )
    if spread.points < variogram.n:
        text += f" Your {variogram.n:,} points should do better than that."
    return text


def basis(variogram: PilotVariogram) -> str:
    """What was fitted, and to what."""
    points = variogram.points
    family = "Pure-noise"
    if variogram.has_pattern:
        family = FAMILIES[variogram.model.family].title
    text = (
        f"{family} model of {points.target} at {variogram.n:,} points, with coordinates read as "
        f"{points.system}."
    )
    if variogram.r2 is not None:
        text += (
            f" The map {quoted([points.map_name])} explains {percent(variogram.r2)} of the "
            "variance, and the variogram is of the rest."
        )
    if variogram.classes.is_sampled:
        all_pairs = variogram.n * (variogram.n - 1) // 2
        text += (
            f" Pairs were sampled at random: {variogram.classes.pairs_formed:,} of {all_pairs:,}."
        )
    return text


def variogram_warnings(variogram: PilotVariogram) -> list[str]:
    """The reader's warnings, then the fit's."""
    warnings = list(variogram.points.warnings)
    if variogram.n < _POINTS_FOR_A_FAIR_FIT:
        warnings.append(
            f"{variogram.n} points give only a rough variogram. About {_POINTS_FOR_A_FAIR_FIT} are "
            "needed for a fair one."
        )
    if variogram.trend_share is not None:
        warnings.append(
            f"The values have a trend: a steady slope across the land explains "
            f"{percent(variogram.trend_share)} of their variation. It would hide the sill, so it "
            "was removed before the fit."
        )
    if not variogram.levels_off:
        warnings.append(
            "The variogram does not level off within the pilot, so its range and sill are "
            "uncertain. The patterns may be as broad as the land itself."
        )
    return warnings


def parameter_rows(variogram: PilotVariogram) -> list[dict[str, object]]:
    """The three parameters, each with its spread over simulated pilots."""
    model = variogram.model
    spread = variogram.spread
    unit = variogram.points.unit
    sill_name = f"Sill, ({unit.shown})²" if unit else "Sill"
    fitted = {
        "Range": metres(model.range) if variogram.has_pattern else "none",
        "Nugget, share of the sill": percent(model.nugget_share),
        sill_name: rounded(model.sill),
    }
    rows: list[dict[str, object]] = [{"Parameter": k, "Fitted": v} for k, v in fitted.items()]
    if spread is None:
        return rows
    limits = [
        map(metres, spread.range),
        map(percent, spread.nugget_share),
        map(rounded, spread.sill),
    ]
    for row, (low, high) in zip(rows, limits, strict=True):
        row["Eight in ten such pilots"] = f"{low} to {high}"
    return rows


def similar_land_note(variogram: PilotVariogram, land: SimilarLand) -> str:
    """What the simulated field has from the pilot, and what it lacks."""
    sentences = [f"The simulated land is a square of {metres(SIDE * land.cell_metres)} a side."]
    if variogram.r2 is None:
        sentences.append("No map was chosen, so r² starts at 0.")
    if not variogram.has_pattern:
        sentences.append(
            "It is pure noise, on which compact patches gain nothing. If the pilot missed a "
            "pattern, they will do better on the real land."
        )
    if land.is_range_shortened:
        longest = metres(LONGEST_RANGE * land.cell_metres)
        sentences.append(f"Its range is cut to {longest}, the longest that fits.")
    if variogram.trend_share is not None:
        sentences.append("It has no trend, so compact patches will gain more on the real land.")
    if land.variance is None:
        sentences.append("The values are not stocks, so their variance is not taken over.")
    return " ".join(sentences)
