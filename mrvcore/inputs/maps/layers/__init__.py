"""From a map file to layers of features.

`opening` passes the file to `geojson`, `markup` (KML and GPX), `gml`, `geoparquet` or `databases`
(shapefiles, GeoPackages and geodatabases). Each of them gives a `layer.Layer`.
"""
