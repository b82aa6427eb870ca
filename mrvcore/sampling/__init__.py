"""Strata, allocation and draws, for real land and simulated fields alike."""
