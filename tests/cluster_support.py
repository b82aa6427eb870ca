"""Synthetic samples whose points lie in fields or on control sites."""

import numpy as np
import pandas as pd

FARMS = [["farm", "area"], ["Ash", 100], ["Beech", 300]]


def field_points(fields=12, seed=0, *, gain=0.0, column="field"):
    """Fields of three, four and five points on two farms. A seed changes only the stocks."""
    field = np.repeat(np.arange(fields), 3 + np.arange(fields) % 3)
    land = np.random.default_rng(100)
    ndvi = land.uniform(0.4, 0.7, fields)[field] + land.normal(0, 0.02, len(field))
    rng = np.random.default_rng(seed)
    soc = 30 + gain + 50 * ndvi + rng.normal(0, 5, fields)[field] + rng.normal(0, 3, len(field))
    return pd.DataFrame(
        {
            "point": [f"P{k}" for k in range(len(field))],
            "farm": np.where(field % 2, "Beech", "Ash"),
            column: [f"{column} {k}" for k in field],
            "field_area": 10 + 3 * field,
            "ndvi": ndvi.round(3),
            "soc": soc.round(2),
        }
    )


def site_points(seed, sites=4):
    """Each control site has three points in each of the two strata."""
    site = np.repeat(np.arange(sites), 6)
    rng = np.random.default_rng(seed)
    soc = 58 + rng.normal(0, 4, sites)[site] + rng.normal(0, 2, len(site))
    return pd.DataFrame(
        {
            "point": [f"C{k}" for k in range(len(site))],
            "farm": ["Ash", "Beech"] * (3 * sites),
            "site": [f"Site {k}" for k in site],
            "soc": soc.round(2),
        }
    )


def rows(frame):
    return [list(frame.columns), *frame.to_numpy().tolist()]
