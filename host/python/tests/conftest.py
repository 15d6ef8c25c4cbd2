"""The tests hold the installed package to the command that BLUETILE_COMMAND names."""

import csv
import os
import shlex
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image


class Command:
    """The `bluetile` command, in the test's own folder."""

    def __init__(self):
        self.path = os.environ.get("BLUETILE_COMMAND") or shutil.which("bluetile")
        assert self.path, "set BLUETILE_COMMAND to the bluetile command of this checkout"

    def __call__(self, line):
        done = subprocess.run([self.path, "-q", *shlex.split(line)], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def columns(self, line):
        header, *rows = csv.reader(self(line).splitlines())
        return dict(zip(header, zip(*rows, strict=True), strict=True))

    def image(self, line):
        self(f"{line} -o result.png")
        return np.asarray(Image.open("result.png"))

    def assert_gives(self, line, points):
        """That the command's CSV has exactly the coordinates and the attributes of `points`."""
        columns = self.columns(line)
        axes = [columns.pop(name) for name in list(columns)[: points.shape[1]]]
        assert points.dtype == np.float64
        np.testing.assert_array_equal(points, np.array(axes, dtype=float).T)
        assert list(columns) == list(points.attributes)
        for name, values in points.attributes.items():
            np.testing.assert_array_equal(values, np.array(columns[name]).astype(values.dtype))


@pytest.fixture
def command():
    return Command()


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def ramp():
    """A square image that is not symmetric either way, also saved as ramp.png."""
    y, x = np.mgrid[:48, :48]
    pixels = (x * 4 + y).astype(np.uint8)
    Image.fromarray(pixels).save("ramp.png")
    return pixels


@pytest.fixture
def photo():
    """Smooth random colours, also saved as photo.png."""
    coarse = np.random.default_rng(1).integers(0, 256, (24, 32, 3), dtype=np.uint8)
    image = Image.fromarray(coarse).resize((128, 96), Image.Resampling.BICUBIC)
    image.save("photo.png")
    return np.asarray(image)


@pytest.fixture
def pyramid():
    """The vertices, faces and texture coordinates of a mesh, also saved as pyramid.obj."""
    vertices = np.array([[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0], [1, 1, 1.5]])
    faces = np.array([[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]])
    uv = vertices[:, :2] / 2
    lines = [f"v {x} {y} {z}" for x, y, z in vertices] + [f"vt {u} {v}" for u, v in uv]
    lines += ["f " + " ".join(f"{corner}/{corner}" for corner in face) for face in faces + 1]
    with open("pyramid.obj", "w") as file:
        file.write("\n".join(lines) + "\n")
    return vertices, faces, uv


@pytest.fixture
def field():
    """A polygon with a hole, also saved as field.wkt."""
    from shapely import Polygon

    hole = [(20, 20), (30, 20), (30, 30), (20, 30)]
    polygon = Polygon([(10, 10), (60, 12), (50, 45), (12, 40)], [hole])
    with open("field.wkt", "w") as file:
        file.write(polygon.wkt)
    return polygon


@pytest.fixture
def trees():
    """Random points with a species each, also saved as trees.csv."""
    random = np.random.default_rng(2)
    points, species = random.random((300, 2)), random.choice(["oak", "elm"], 300)
    with open("trees.csv", "w", newline="") as file:
        rows = [[*point, kind] for point, kind in zip(points.tolist(), species, strict=True)]
        csv.writer(file).writerows([["x", "y", "class"], *rows])
    return points, species
