"""Land whose truth is known: synthetic fields, a resampled pilot, or a user's own raster."""
