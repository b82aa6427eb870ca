"""The options about maps that have nothing to act on."""

from mrvcore.analysis.request.options import MapOptions

NO_FRAME = "unless one polygon is drawn around all the others"


def idle_map_options(geography: MapOptions) -> dict[str, str]:
    """For each, the words that complete "It has no effect ..."."""
    idle = {}
    has_map = geography.rasters or geography.boundary
    if geography.crs and not (has_map or geography.x):
        idle["crs"] = "without a raster or a boundary"
    if geography.frame and geography.boundary:
        from mrvcore.inputs.maps.boundary import read_boundary  # slow to import

        choices = (geography.boundary_crs, geography.layer, geography.frame)
        if not read_boundary(geography.boundary, *choices).has_frame:
            idle["frame"] = NO_FRAME
    return idle
