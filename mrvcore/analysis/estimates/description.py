"""One line that says what was compared. It is stored with the figures."""

from mrvcore.analysis.estimates.result import Analysis
from mrvcore.wording import counted, listing


def compared(analysis: Analysis) -> str:
    """Such as "1998 to 2008, 0-30 cm at equal soil mass, 183 revisited points, no baseline"."""
    clauses = [
        " to ".join(_first_and_last(analysis)),
        _soil(analysis),
        _points(analysis),
        _baseline(analysis),
    ]
    return ", ".join(clause for clause in clauses if clause) + "."


def _first_and_last(analysis: Analysis) -> list[str]:
    first = analysis.campaigns[0].label
    last = analysis.campaigns[-1].label
    if first == last:
        return [first]
    return [first, last]


def _soil(analysis: Analysis) -> str:
    read = analysis.read
    words = []
    if read.depth:
        words.append(f"0-{read.depth:g} cm")
    if read.by_mass:
        words.append("at equal soil mass")
    elif read.by_mass is not None:
        words.append("at a fixed depth")
    return " ".join(words)


def _points(analysis: Analysis) -> str:
    if analysis.is_paired:
        points = counted(analysis.n, "revisited point")
    elif analysis.is_change:
        first, last = analysis.project
        points = f"{first.n:,} and {last.n:,} points taken as new draws"
    else:
        points = counted(analysis.n, "point")

    if analysis.clusters:
        points += f" in {listing(f'{fitted.units:,}' for fitted in analysis.project)} fields"
    stratum_counts = [fitted.stratum_count for fitted in analysis.project]
    if max(stratum_counts) > 1:
        points += f" in {listing(dict.fromkeys(stratum_counts))} strata"
    cover = analysis.project[0].sample.cover
    if cover and cover.is_sample:
        points += f", among {len(cover.rows):,} scanned"
    return points


def _baseline(analysis: Analysis) -> str:
    if not analysis.is_change:
        return ""
    if not analysis.controls:
        return "no baseline subtracted"
    counts = listing(f"{fitted.n:,}" for fitted in analysis.controls)
    clause = f"less the change at {counts} control points"
    if analysis.control_clusters:
        sites = dict.fromkeys(f"{fitted.units:,}" for fitted in analysis.controls)
        clause += f" on {listing(sites)} sites"

    start = analysis.read.controls[0].when
    end = analysis.read.controls[-1].when
    if start is None or end is None:
        return clause
    # A label starts with its year.
    same_start = analysis.campaigns[0].json_label.startswith(start.label[:4])
    same_end = analysis.campaigns[-1].json_label.startswith(end.label[:4])
    if same_start and same_end:
        return clause
    return f"{clause} from {start.shown} to {end.shown}"
