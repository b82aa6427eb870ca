"""From checked samples to a result."""
