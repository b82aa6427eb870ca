"""Users' files: tables, lab sheets, rasters and boundaries."""
