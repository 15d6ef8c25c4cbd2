"""Arrays of any type and layout go in, and results behave as Python's objects do."""

import copy
import pickle

import bluetile
import numpy as np
import pytest
from PIL import Image

# Every float type holds these exactly.
GRID = np.random.default_rng(0).permutation(64 * 64)[:200, None] // [1, 64] % 64 / 64

LAYOUTS = {
    "float16": lambda array: array.astype(np.float16),
    "float32": lambda array: array.astype(np.float32),
    "longdouble": lambda array: array.astype(np.longdouble),
    "big-endian": lambda array: array.astype(">f8"),
    "fortran": np.asfortranarray,
    "strided": lambda array: np.repeat(np.repeat(array, 2, 0), 3, 1)[::2, ::3],
    "backwards": lambda array: array[::-1, ::-1].copy()[::-1, ::-1],
    "read-only": lambda array: np.broadcast_to(array, array.shape),
    "unaligned": lambda array: np.frombuffer(b"0" + array.tobytes(), offset=1).reshape(array.shape),
    "list": lambda array: array.tolist(),
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_the_layout_does_not_matter(layout, pyramid):
    for job, array in [
        (bluetile.points.rank, GRID),
        (lambda image: bluetile.dither(image, levels=4), np.outer(GRID[:9, 0], [1, 0.5, 0.25])),
        (lambda vertices: bluetile.optimize(50, mesh=(vertices, pyramid[1])), pyramid[0]),
        (lambda outline: bluetile.sample(50, region=outline), pyramid[0][:3, :2].copy()),
        (lambda points: bluetile.analyze(points, measures=["pcf"]).pcf.value, GRID),
    ]:
        np.testing.assert_array_equal(job(layout(array)), job(array))


def test_an_image_means_the_same_in_every_type(ramp):
    expected = bluetile.stipple(ramp, 200)
    deep = ramp.astype(np.uint16) * 257
    for same in [ramp / 255, deep, deep.astype(">u2"), ramp.astype(int), ramp[..., None]]:
        np.testing.assert_allclose(bluetile.stipple(same, 200), expected, atol=0.01)
    indexed = Image.fromarray(255 - ramp, "P")
    indexed.putpalette(np.repeat(np.arange(255, -1, -1), 3).tolist())
    np.testing.assert_allclose(bluetile.stipple(indexed, 200), expected, atol=0.01)


def test_true_marks_the_place_in_a_boolean_image():
    north_west = np.zeros((20, 20), bool)
    north_west[:10, :10] = True
    for points in [
        bluetile.sample(99, region=north_west),
        bluetile.optimize(99, density=north_west),
    ]:
        assert ((points[:, 0] <= 0.5) & (points[:, 1] >= 0.5)).all()
    points = bluetile.optimize(99, disallow=north_west)
    assert not ((points[:, 0] < 0.5) & (points[:, 1] > 0.5)).any()


def test_weights_by_vertex_draw_the_points(pyramid):
    even = bluetile.optimize(3000, mesh=pyramid[:2])
    topped = bluetile.optimize(3000, mesh=pyramid[:2], vertex_weights=[0, 0, 0, 0, 1])
    # The mean height is 1/3 of the pyramid's, and 1/2 where the density grows with the height.
    assert even[:, 2].mean() == pytest.approx(0.5, abs=0.015)
    assert topped[:, 2].mean() == pytest.approx(0.75, abs=0.015)


def test_attributes_stay_with_their_points():
    own = {"id": [f"00{row}" for row in range(200)], "x2": 2 * GRID[:, 0], "row": np.arange(200)}
    ranked = bluetile.points.rank(bluetile.Points(GRID, own))
    assert isinstance(ranked, np.ndarray)
    for part in [ranked, ranked[10:50], ranked[ranked[:, 0] > 0.5], ranked[[5, 3]], ranked.copy()]:
        rows = part.attributes["row"]
        np.testing.assert_array_equal(part, GRID[rows])
        np.testing.assert_array_equal(part.attributes["x2"], 2 * part[:, 0])
        assert part.attributes["id"].tolist() == [f"00{row}" for row in rows]
    for plain in [ranked * 2, ranked[:, :1], ranked[3], ranked.mean(axis=0)]:
        assert type(plain) is np.ndarray
    assert type(ranked.sum()) is np.float64
    assert ranked[:5, :].attributes.keys() == own.keys()
    assert ranked.astype("f4")[:5].dtype == copy.copy(ranked.astype("f4")).dtype == np.float32


def test_attributes_keep_their_types():
    rows = np.arange(200)
    own = {"row": rows, "is": rows > 9, "day": rows.astype("M8[D]"), "text": rows.astype(str)}
    own |= {"class": rows % 2 / 2, "small": rows.astype("f4"), "less": -rows, "id": np.uint64(rows)}
    ranked = bluetile.points.rank(bluetile.Points(GRID, own)).attributes
    for name, values in own.items():
        np.testing.assert_array_equal(ranked[name], values[ranked["row"]], strict=True)


def test_places_on_a_mesh_move_with_their_points(pyramid):
    start = bluetile.optimize(30, mesh=pyramid, barycentric=True, uv=True, iterations=1)
    moved = bluetile.optimize(start, mesh=pyramid)
    assert not np.allclose(moved, start)
    corners = pyramid[0][pyramid[1][moved.attributes["face"]]]
    shares = np.column_stack([moved.attributes[name] for name in ("b0", "b1", "b2")])
    np.testing.assert_allclose(np.einsum("nc,ncd->nd", shares, corners), moved, atol=1e-9)
    np.testing.assert_allclose(moved.attributes["u"], moved[:, 0] / 2, atol=1e-6)


def test_not_a_torus_is_bounded():
    bounded = bluetile.optimize(40, bounded=True)
    np.testing.assert_array_equal(bluetile.optimize(40, torus=False), bounded)
    assert not np.array_equal(bluetile.optimize(40), bounded)


@pytest.mark.parametrize("again", [copy.deepcopy, lambda own: pickle.loads(pickle.dumps(own))])
def test_results_pickle(again, pyramid, photo):
    points = bluetile.optimize(50, mesh=pyramid)
    np.testing.assert_array_equal(again(points), points)
    np.testing.assert_array_equal(again(points).attributes["face"], points.attributes["face"])

    analysis = bluetile.analyze(GRID, envelope=19)
    copied = again(analysis)
    assert (copied.to_dict(), copied.to_html()) == (analysis.to_dict(), analysis.to_html())
    np.testing.assert_array_equal(copied.envelopes.ripley_l.low, analysis.envelopes.ripley_l.low)

    texture = bluetile.texture.build(photo, colors=2, tile=16)
    np.testing.assert_array_equal(again(texture).atlas(), texture.atlas())


def test_a_notebook_shows_the_report():
    analysis = bluetile.analyze([GRID, bluetile.sample(100)])
    assert [own.count for own in analysis.files] == [200, 100]
    page = analysis._repr_html_()
    assert page.startswith("<iframe srcdoc=")
    assert "points[1]" in page and "&lt;svg" in page
