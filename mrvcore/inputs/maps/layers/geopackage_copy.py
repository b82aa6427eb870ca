"""A GeoPackage's ordinary tables, copied to a new database that is safe for GDAL to open.

Views, triggers and virtual tables could read other files, so the copy has none. No statement that
the file holds is ever run.
"""

import re
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from mrvcore.errors import InputError

# The bytes of the header that mark a GeoPackage, and that ask for a write-ahead log.
_APPLICATION_ID = slice(68, 72)
_JOURNAL_MODE = slice(18, 20)
_ORDINARY_TABLES = """SELECT name FROM original.sqlite_master WHERE type = 'table' AND rootpage > 0
    AND name NOT GLOB 'sqlite_*' AND name NOT GLOB 'rtree_*'"""
_COLUMN_TYPE = re.compile(r"[A-Za-z]+ ?(\([0-9]+\))?")
_STORED = (0, 3)  # of SQLite's kinds of column: an ordinary one, and a stored generated one


def uses_log(content: bytes) -> bool:
    """Whether edits go to a -wal file first, as they do while a GIS has the database open."""
    return content[_JOURNAL_MODE] == b"\x02\x02"


def plain_copy(name: str, content: bytes, log: bytes | None) -> bytes:
    """`log` is the -wal file, whose finished edits are included."""
    with tempfile.TemporaryDirectory() as folder:
        original = Path(folder, "original")
        original.write_bytes(content)
        if log:
            Path(folder, "original-wal").write_bytes(log)
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("ATTACH ? AS original", [str(original)])
            tables = [table for (table,) in database.execute(_ORDINARY_TABLES)]
            _require_features(name, content, tables)
            for table in tables:
                _copy_table(database, table)
            for pragma in ("application_id", "user_version"):
                (number,) = database.execute(f"PRAGMA original.{pragma}").fetchone()
                database.execute(f"PRAGMA main.{pragma} = {number:d}")
            return database.serialize()


def _require_features(name: str, content: bytes, tables: list[str]) -> None:
    if not content[_APPLICATION_ID].startswith(b"GP") or "gpkg_contents" not in tables:
        raise InputError(f"{name} is a database, but not a GeoPackage.")
    if "gpkg_geometry_columns" not in tables:
        raise InputError(f"{name} holds no features. Export a raster in it as a GeoTIFF.")


def _copy_table(database: sqlite3.Connection, table: str) -> None:
    """With its columns' names and types and its primary key, which is all that GDAL needs."""
    names = []
    definitions = []
    keys = []
    columns = database.execute(f"PRAGMA original.table_xinfo({_quoted(table)})").fetchall()
    for _, column, declared_type, _, _, place_in_key, kind in columns:
        if kind not in _STORED:
            continue
        names.append(_quoted(column))
        plain_type = declared_type if _COLUMN_TYPE.fullmatch(declared_type) else ""
        definitions.append(f"{_quoted(column)} {plain_type}")
        if place_in_key:
            keys.append(_quoted(column))
    if keys:
        definitions.append(f"PRIMARY KEY ({', '.join(keys)})")
    database.execute(f"CREATE TABLE main.{_quoted(table)} ({', '.join(definitions)})")
    rows = f"SELECT {', '.join(names)} FROM original.{_quoted(table)}"
    database.execute(f"INSERT INTO main.{_quoted(table)} {rows}")


def _quoted(identifier: str) -> str:
    return '"' + identifier.replace('"', '""') + '"'
