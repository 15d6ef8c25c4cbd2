"""Measures and plots."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from bluetile import _inputs, _native
from bluetile._analysis import Analysis
from bluetile._call import prepare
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


def analyze(
    points: PointData | Sequence[PointData],
    *,
    labels: ArrayLike | None = None,
    columns: str | None = None,
    torus: bool | None = None,
    bounded: bool | None = None,
    window: Numbers | None = None,
    size: Numbers | None = None,
    region: Region | None = None,
    coordinates: Coordinates | None = None,
    mesh: Mesh | None = None,
    sphere: bool | float = False,
    z_range: Numbers | None = None,
    drop_outside: bool = False,
    unit: str | None = None,
    density: Image | None = None,
    envelope: int | None = None,
    measures: Sequence[str] | None = None,
    radii: ArrayLike | None = None,
    average: bool = False,
    kernel: float | None = None,
    max_frequency: float | None = None,
    integration: bool = False,
    integrand: Image | None = None,
    seed: int = 0,
    report: Path | None = None,
    backend: Backend = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
) -> Analysis:
    """Measures how points are spread, and tests them against randomness.

    >>> import bluetile
    >>> analysis = analyze(bluetile.sample(400), envelope=99)
    >>> analysis.envelopes.ripley_l.p_value <= 0.05
    True

    Parameters
    ----------
    points
        An array, a data frame or a path. Several are compared side by side: the result has their
        means, and each one's measures in ``files``.
    labels, columns
        A label for each point; and for a file, its columns as in ``"east,north,class=species"``.
    torus, bounded
        Edges are corrected for, unless `torus` joins the opposite ones.
    window, size, region, mesh, sphere, z_range
        Where the points were surveyed or made. By default it is the unit square if they fit, and
        else their bounding box. `sphere` is True or a radius, and `z_range` is for 3D points.
    drop_outside
        Leave out the points outside the region or the window, and count them.
    unit
        The name of your unit of length, for the labels.
    density
        Measure points that follow the darkness of this image as if they were uniform.
    envelope
        Test against so many simulations of complete randomness, such as 199.
    measures
        Take only these, named like the attributes of `Analysis`.
    radii
        Where to evaluate K, L, G, F and the pair correlation, in your units.
    average
        Take several sets as ones of a kind, and show only their mean.
    kernel, max_frequency
        The width of the pair correlation's kernel in hexagonal spacings, and the reach of the
        spectrum in cycles per mean spacing.
    integration, integrand
        Also measure the error of integrating a disk and a Gaussian; and an image's brightness.
    report
        An ``.html`` or ``.png`` file for the plots.

    The other keywords are described in ``help(bluetile)``.
    """
    given = dict(locals())
    del given["points"], given["labels"]
    is_stack = isinstance(points, np.ndarray) and points.ndim == 3
    given["sets"] = list(np.asarray(points)) if is_stack else _inputs.several(points, 2)
    if labels is not None and len(given["sets"]) > 1:
        raise ValueError("`labels` is for one set; give each of several its attribute 'class'")

    def sets(_: str, own: list[object]) -> list[_inputs.PointSource]:
        names = ["points"] if len(own) == 1 else [f"points[{at}]" for at in range(len(own))]
        return [_inputs.point_set(name, one, labels) for name, one in zip(names, own, strict=True)]

    given = prepare(given, sets=sets, integrand=_inputs.image, radii=_radii)
    return Analysis(_native.analyze(given))


def _radii(name: str, value: object) -> object:
    return _inputs.numbers(name, value, "a list of distances").ravel().tolist()
