"""The controls and the answer of Where to sample."""
