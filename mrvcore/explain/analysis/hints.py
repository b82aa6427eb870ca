"""Hints at inputs that a visitor has given, and that the request does not use yet."""

from collections.abc import Sequence

from mrvcore.analysis.request import Request
from mrvcore.analysis.request.roles import FileItem
from mrvcore.inputs.tables.proposals import measurements
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.spares import SPARE
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import listing

MANY_BLANK = 0.3  # with this share of rows unmeasured, they may be the scans of a first phase


def unused_input_hints(
    request: Request, sample_tables: Sequence[FileItem], grid: Source | None
) -> list[str]:
    """`sample_tables` and `grid` are what the visitor's files were taken for."""
    table = request.campaigns[0].source.table()
    hints = [
        _unused_samples(request, sample_tables),
        _unused_grid(request, table, grid),
        _unused_scans(request, table),
    ]
    return [hint for hint in hints if hint]


def _unused_samples(request: Request, sample_tables: Sequence[FileItem]) -> str | None:
    used = set()
    for campaign in request.campaigns:
        for source in (campaign.source, *campaign.appended):
            used.add((source.file, source.reading.sheet))
    unused = [item.label for item in sample_tables if (item.file, item.part) not in used]
    if not unused:
        return None
    return (
        f"Not used: {listing(unused)}. In step 1 you can choose the campaigns, and put batches of "
        "one campaign together."
    )


def _unused_grid(request: Request, table: Table, grid: Source | None) -> str | None:
    if not grid or request.model.grid:
        return None
    advice = "In step 3, choose the map's column"
    shared = [name for name in table.columns if grid.table().has(name)]
    if shared:
        advice += f": it shares {listing(shared, most=6)} with the samples"
    return f"{grid.file.name} is not used yet. {advice}. A learned model can then be chosen too."


def _unused_scans(request: Request, table: Table) -> str | None:
    target = request.measurement.target
    if not target or request.model.covariates or table.has(SPARE):
        return None
    if (table.cells[target] == "").mean() <= MANY_BLANK:
        return None
    complete = [name for name in measurements(table) if (table.cells[name] != "").all()]
    if not complete:
        return None
    return (
        f"Many rows have no {target}. If they were only scanned, choose the scan's column in "
        f"step 3, such as {complete[0]}, and they become a first phase."
    )
