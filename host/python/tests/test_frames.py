"""Data frames, geometries and Pillow's images mean what their files mean."""

import bluetile
import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from PIL import Image

K = {"measures": ["ripley_k", "class_ripley_k"]}


def measured(points, **keywords):
    entries = bluetile.analyze(points, **K, **keywords).to_dict()
    return {key: value for key, value in entries.items() if key != "notes"}


def test_a_frame_is_read_by_the_names_of_its_columns(trees):
    (x, y), species = trees[0].T, trees[1]
    frame = pd.DataFrame({"id": range(300), "y": y, "x": x, "species": species})
    for table in [frame, frame.convert_dtypes(), frame.to_records(), dict(frame)]:
        assert measured(table, columns="x,y,class=species") == measured("trees.csv")
    ranked = bluetile.points.rank(frame, keep=True)
    np.testing.assert_array_equal(ranked, trees[0][ranked.attributes["id"].astype(int)])
    assert measured(pd.DataFrame(trees[0])) == measured(trees[0])


def test_geometries_of_points(trees):
    points = shapely.points(trees[0])
    for geometry in [list(points), shapely.multipoints(points), geopandas.GeoSeries(points)]:
        assert measured(geometry) == measured(trees[0])

    lon, lat = (trees[0] / 100 + [8, 47]).T
    pd.DataFrame({"lon": lon, "lat": lat, "class": trees[1]}).to_csv("globe.csv", index=False)
    frame = geopandas.GeoDataFrame({"class": trees[1]}, geometry=shapely.points(lon, lat), crs=4326)
    assert measured(frame) == measured("globe.csv")
    assert measured(frame)["length_unit"] == "m"
    with pytest.raises(ValueError, match="only points"):
        bluetile.analyze(shapely.box(0, 0, 1, 1))


def test_a_geometry_is_planar_unless_it_says_otherwise(field):
    properties = {"area": [np.inf], "when": [np.datetime64("2020-01-01")]}
    frame = geopandas.GeoDataFrame(properties, geometry=[field])
    planar = bluetile.sample(spacing=2, region=frame)
    assert shapely.intersects_xy(field, *planar.T).all()
    assert len(planar) == pytest.approx(field.area / 4, rel=0.05)
    both = bluetile.sample(spacing=2, region=[field, shapely.box(100, 0, 120, 20)])
    assert len(both) == len(planar) + 100

    in_metres = bluetile.sample(spacing=200_000, region=frame.set_crs(4326))
    expected = bluetile.sample(spacing=200_000, region=field, coordinates="degrees")
    assert len(in_metres) > 200
    np.testing.assert_array_equal(in_metres, expected)


def test_an_image_of_pillow_s_is_its_file(ramp):
    turned = Image.Exif()
    turned[0x0112] = 6
    Image.fromarray(ramp[:20]).save("turned.png", exif=turned)
    Image.fromarray(ramp // 64 * 64).save("keyed.png", transparency=0)
    Image.fromarray(ramp > 99).save("mask.png")
    for name in ["turned.png", "keyed.png", "mask.png"]:
        np.testing.assert_array_equal(bluetile.dither(Image.open(name)), bluetile.dither(name))
    for keyword in ["region", "density"]:
        opened = bluetile.sample(99, **{keyword: Image.open("mask.png")})
        np.testing.assert_array_equal(opened, bluetile.sample(99, **{keyword: "mask.png"}))
