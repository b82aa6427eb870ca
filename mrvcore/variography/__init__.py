"""From a pilot's table to a fitted variogram: request, places, points, fit, and similar land."""
