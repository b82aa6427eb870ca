"""From a raster file to an open dataset: `opening`, `side_files`, `georeference` and `bands`."""

from mrvcore.inputs.maps.raster_files.bands import chosen_bands
