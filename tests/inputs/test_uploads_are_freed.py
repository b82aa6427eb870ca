"""Nothing that is made from a visitor's file outlives it."""

import gc
import re
import weakref

import numpy as np
import pyproj
import pytest
import shapely

from mrvcore.inputs.maps.boundary import read_boundary
from mrvcore.inputs.maps.raster import open_raster
from mrvcore.inputs.maps.zonal import zonal_means
from mrvcore.inputs.tables.headings import Heading
from mrvcore.inputs.tables.quantities import quantity
from tests.support import geojson, geotiff, source


def living(kind):
    gc.collect()
    return [thing for thing in gc.get_objects() if type(thing) is kind]


def test_a_table_and_its_column_names_go_with_the_file():
    def traces():
        names = [heading.name for heading in living(Heading)]
        patterns = [pattern.pattern for pattern in living(re.Pattern)]
        return [text for text in names + patterns if "hollowfarm" in str(text)]

    upload = source("point,hollowfarm (kg/m2)\nP1,5.1\nP2,4.8\n")
    table = weakref.ref(upload.table(["hollowfarm"]))
    assert quantity(table(), "hollowfarm", "stock").tolist() == [51, 48]
    assert traces()

    del upload
    assert not traces()
    assert table() is None


def test_a_boundary_and_its_place_on_earth_go_with_the_file():
    def transformers():
        return set(map(id, living(pyproj.Transformer)))

    earlier = living(pyproj.Transformer)
    upload = geojson({"a": shapely.box(500_010, 5_799_910, 500_090, 5_799_990)}, "EPSG:32632")
    boundary = weakref.ref(read_boundary(upload))
    with open_raster(geotiff(np.full((10, 10), 0.5))) as raster:
        assert zonal_means([raster], boundary()).means[0].overall == pytest.approx(0.5)
    assert transformers() - set(map(id, earlier))

    del upload, raster
    assert transformers() == set(map(id, earlier))
    assert boundary() is None
