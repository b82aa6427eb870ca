"""Names that a step gives its widgets, and by which a saved project fills them in again."""

PROJECT_AREA = "the project area"
CONTROL_SITES = "the control sites"
SHARE_COLUMN = "Share or ha"
RASTER_USES = {"quantity": "quantity", "classes": "classes", "zoning": "strata"}  # by a file's role
LAYERINGS = {  # of a lab sheet, by the names of `DEPTH_LAYOUTS`
    "bottom": "Top and bottom",
    "thickness": "Top and thickness",
    "depths": "Labels such as 0-10",
    "middle": "Middle and thickness",
    "bottom-only": "Bottoms alone, from the surface down",
    "thickness-only": "Thicknesses alone, in order from the surface down",
}


def mean_widget(column: str, place: str) -> str:
    return f"mean of {column} over {place}"


def shares_widget(column: str, place: str) -> str:
    return f"shares of {column} over {place}"
