"""Campaigns whose files are written out, for the tests of flags, pages and project files."""

import numpy as np

from tests.support import text

ZONES = [["zone", "area"], ["north", 100], ["south", 300]]


def campaign_rows(gain=0.0, seed=0, *, n=24, day=None, prefix="P"):
    """Points on three farms and in two zones. Those of every seed lie on the same soil."""
    soil = np.random.default_rng(0)
    ndvi = soil.uniform(0.3, 0.8, n).round(3)
    stocks = 20 + 70 * ndvi + soil.normal(0, 6, n)
    stocks += gain + np.random.default_rng([1, seed]).normal(0, 1, n)
    rows = [["point", "zone", "farm", "soc", "ndvi"]]
    for k in range(n):
        zone = ["north", "south"][k % 2]
        farm = ["Ash", "Beech", "Cedar"][k // 2 % 3]
        rows.append([f"{prefix}{k + 1:02}", zone, farm, round(stocks[k], 2), ndvi[k]])
    if day:
        return [[*rows[0], "date"], *([*row, day] for row in rows[1:])]
    return rows


def campaign_text(*arguments, **options):
    return text(campaign_rows(*arguments, **options))


def without_farm(rows, farm):
    return [row for row in rows if row[2] != farm]
