"""What became of each column of the samples."""

from mrvcore.analysis.preparation.campaigns import PreparedCampaigns
from mrvcore.wording import listing, quoted


def column_account(prepared: PreparedCampaigns) -> str:
    """The role of each column that was used, and the names of all others."""
    roles: dict[str, str] = {}
    for columns in prepared.columns:
        roles.update(columns.used)
    used = listing((f"{quoted([column])} ({role})" for column, role in roles.items()), most=40)
    account = f"Columns used: {used}."
    if prepared.read.scale.is_assumed and not prepared.read.measurement.lab:
        account += " The target states no unit, so it was read as t C/ha."
    if prepared.unused_columns:
        account += f" Not used: {quoted(prepared.unused_columns)}."
    return " ".join([account, *prepared.column_remarks])
