"""From a raster file to an open dataset: `opening`, `side_files`, `georeference` and `bands`."""
