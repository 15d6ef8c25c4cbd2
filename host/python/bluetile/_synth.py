"""Points that match an example, a pair correlation or a spectrum."""

import os
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bluetile import _inputs, _native
from bluetile._analysis import Curve
from bluetile._call import each, finish, prepare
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


def synth(
    n: int | None = None,
    *,
    example: PointData | Sequence[PointData] | None = None,
    example_window: Numbers | Sequence[Numbers] | None = None,
    example_region: Region | Sequence[Region] | None = None,
    example_torus: bool = False,
    columns: str | None = None,
    directional: bool = False,
    range: float | None = None,
    pcf: Path | Curve | ArrayLike | Sequence[Path | Curve | ArrayLike] | None = None,
    pcf_spacing: float | None = None,
    blend: float | None = None,
    kernel: float | None = None,
    even: bool = False,
    spectrum: Path | Curve | ArrayLike | None = None,
    spectrum_range: float | None = None,
    reach: float | None = None,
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
    density: Image | None = None,
    min_distance: float | None = None,
    start: PointData | None = None,
    fixed: bool | int = False,
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    output: Path | None = None,
    report: Path | None = None,
    backend: Backend = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
) -> Points:
    """More points like the ones you have, or points with a given pair correlation or spectrum.

    >>> synth(256, spectrum="green").shape
    (256, 2)

    Parameters
    ----------
    n
        The number of points. The default follows the example's density, or is 1024.
    example
        Points to imitate, or a list of several sets. For classes, give
        ``Points(coordinates, {"class": labels})``.
    example_window, example_region, example_torus
        Where the examples were surveyed, once for all or once for each; or that they wrap around.
    columns
        The columns to read from a file, as in ``"east,north,class=species"``.
    directional, range
        Match the example's offsets in every direction; and how far, in hexagonal spacings.
    pcf, pcf_spacing
        A pair correlation: a curve from `analyze`, a file, or rows of distance and value. Distances
        are in hexagonal spacings, unless `pcf_spacing` gives the length of one.
    blend
        Go this share of the way from the first of two examples or curves to the second.
    kernel, even
        The width of the estimate's kernel; and whether to scale the curves to end at 1.
    spectrum, spectrum_range, reach
        ``"blue"``, ``"step"``, ``"green"``, ``"pink"`` or ``"magenta"``; rows of frequency and
        power; or an image with zero frequency in the middle and `spectrum_range` at its edge.
        Points act on each other as far as `reach`, in mean spacings.
    vertex_weights, barycentric, uv, sphere, dimensions, depth, density
        As for `optimize`.
    min_distance
        No two points are closer. The default is the example's.
    start, fixed
        Start from these points; `n` adds more. Hold them in place, or only so many of the first.
    iterations, time_limit
        Stop after so many steps or seconds.
    report
        An ``.html`` or ``.png`` file that plots the result over the target.

    The other keywords are described in ``help(bluetile)``.
    """
    given = prepare(
        locals(),
        example=each(_inputs.point_set),
        example_window=each(lambda _, window: window, axes=1),
        example_region=each(_inputs.region),
        pcf=each(_inputs.curve),
        spectrum=_spectrum,
        start=_inputs.point_set,
    )
    return finish(_native.synth(given))


def _spectrum(name: str, value: Any) -> object:
    if isinstance(value, str):
        word = value.split(":")[0]
        if len(word) > 1 and word.strip().isalpha() and not os.path.exists(value):
            return value
    if _inputs.is_path(value) or isinstance(value, Curve) or np.shape(value)[1:] == (2,):
        return SimpleNamespace(file=_inputs.curve(name, value))
    return SimpleNamespace(image=_inputs.image(name, value))
