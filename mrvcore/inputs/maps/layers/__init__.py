"""From a map file to layers of features.

`opening` passes the file to `geojson`, `markup` (KML and GPX) or `databases` (shapefiles and
GeoPackages). Each of them gives a `layer.Layer`.
"""
