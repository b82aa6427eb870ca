"""From a pilot's table to a fitted variogram: request, places, points, fit, and similar land.

1. The coordinates become true metres, and the values at a repeated place are averaged.
2. A line in the map is taken off the values, and so is a plane if there is a clear trend.
3. The pairs are sorted by distance. A large pilot's pairs are sampled.
4. The curve is fitted by weighted least squares, and is the same in all directions. It is pure
   nugget unless Moran's I shows a pattern, which a small pilot often misses.
5. Pilots are simulated from the fitted model at the same places, and each is fitted again. Their
   spread takes the family as right and the values as Gaussian, so it is no confidence interval.
"""
