"""The best points, by iteration."""

from collections.abc import Mapping
from numbers import Real
from typing import Literal

from numpy.typing import ArrayLike

from bluetile import _inputs, _native
from bluetile._call import finish, prepare
from bluetile._points import Points
from bluetile._types import (
    Backend,
    Coordinates,
    Image,
    Mesh,
    Numbers,
    Path,
    PointData,
    Progress,
    Region,
)


def optimize(
    points: int | PointData | None = None,
    n: int | None = None,
    *,
    radius: float | None = None,
    spacing: float | None = None,
    method: Literal["gaussian", "fpo", "ccvt", "lloyd", "push-pull", "darts"] = "gaussian",
    classes: Mapping[str, float | tuple[float, int]] | None = None,
    window: Numbers | None = None,
    size: Numbers | None = None,
    region: Region | None = None,
    coordinates: Coordinates | None = None,
    mesh: Mesh | None = None,
    vertex_weights: ArrayLike | None = None,
    barycentric: bool = False,
    uv: bool = False,
    sphere: bool | float = False,
    dimensions: int | None = None,
    depth: float | None = None,
    bounded: bool | None = None,
    torus: bool | None = None,
    density: Image | None = None,
    disallow: Image | None = None,
    fixed: bool | int = False,
    labels: ArrayLike | None = None,
    columns: str | None = None,
    keep: bool = False,
    iterations: int | None = None,
    time_limit: float | None = None,
    conflict_radius: float | None = None,
    coverage_radius: float | None = None,
    capacity: float | None = None,
    search: Literal["global", "local", "hybrid"] | None = None,
    seed: int = 0,
    output: Path | None = None,
    backend: Backend = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
) -> Points:
    """Spreads points as evenly as can be, without making them regular.

    >>> optimize(500, sphere=True).shape
    (500, 3)

    Parameters
    ----------
    points
        The number of points to make, or the points to start from, as an array or a path.
    n, radius, spacing
        Exactly so many points, those given included; or no two closer than `radius` and no room for
        another (for ``"darts"``); or one point for each square whose side is `spacing`. The default
        is as many as were given, or 1024.
    method
        ``"gaussian"`` gives the best blue noise, ``"fpo"`` the largest least distance, and
        ``"darts"`` a Poisson disk set. Darts also take `n` together with `radius`, and with a
        `density` their radius holds where the image is black.
    classes
        For ``"darts"``: each class with its radius, and perhaps its count, as in
        ``{"oak": (8, 40), "shrub": 3}``. Adds the attribute ``class``.
    vertex_weights, barycentric, uv
        On a mesh: a density at each vertex; and whether to add the attributes ``b0, b1, b2`` and
        ``u, v`` to the usual ``nx, ny, nz, face``.
    sphere
        Cover a sphere around the origin, of radius 1 or of this radius.
    dimensions, depth
        3 fills a box over the window, with z from 0 to `depth`.
    bounded, torus
        Opposite edges of a window or a box join, as on a torus, unless `bounded`.
    density, disallow
        Images that are stretched over the window. Points follow the darkness of `density`, and keep
        off the dark parts of `disallow`. In a boolean array, True is dark.
    fixed
        Hold the given points in place, or only so many of the first.
    labels, columns, keep
        A label for each given point; and for a file, its columns as in ``"east,north"``, and
        whether its other columns become attributes.
    iterations, time_limit
        Stop after so many iterations or seconds.
    conflict_radius, coverage_radius, capacity, search
        The targets of ``"fpo"``, ``"push-pull"`` and ``"darts"``, in hexagonal spacings.

    The other keywords are described in ``help(bluetile)``.
    """
    if isinstance(points, Real) and not isinstance(points, bool):
        if n is not None:
            raise TypeError("the number of points is given twice")
        points, n = None, points
    if mesh is not None and isinstance(points, Points) and "face" in points.attributes:
        # These tell where on the mesh a point is, so they must move with it.
        barycentric, uv = barycentric or "b0" in points.attributes, uv or "u" in points.attributes
    given = prepare(locals(), classes=_classes)
    return finish(_native.optimize(given), given["points"])


def _classes(name: str, value: object) -> list[tuple[object, ...]]:
    return [
        (key, *(own if isinstance(own, tuple | list) else (own, None)))
        for key, own in _inputs.by_name(name, value)
    ]
