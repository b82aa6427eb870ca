"""How the answer moves with the assumptions, and where it switches."""

from mrvcore.economics.sensitivity.what_ifs import map_savings
