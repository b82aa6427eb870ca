"""From a raster file to its bands: `opening`, `side_files`, `georeference`, `netcdf`, `bands`."""
