"""From a raster file to its bands: `opening`, `side_files`, `georeference`, `netcdf`, `bands`.

NetCDF-4 is read by `netcdf4_worker`, in `confinement`.
"""
