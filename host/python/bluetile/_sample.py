"""Points at once, from a table or a formula."""

from collections.abc import Mapping
from typing import Literal

from bluetile import _native
from bluetile._call import finish, prepare
from bluetile._points import Points
from bluetile._types import Coordinates, Image, Numbers, Path, Progress, Region, Whole


def sample(
    n: int | None = None,
    *,
    radius: float | None = None,
    spacing: float | None = None,
    method: Literal["ldbn", "art", "aa", "tiles", "scatter", "halton", "jitter", "white", "sobol"]
    | None = None,
    profile: str | None = None,
    table: Path | None = None,
    tiling: str | None = None,
    window: Numbers | None = None,
    size: Numbers | None = None,
    region: Region | None = None,
    coordinates: Coordinates | None = None,
    density: Image | None = None,
    density_window: Numbers | None = None,
    layers: Mapping[str, float] | None = None,
    ids: bool = False,
    dimensions: int | None = None,
    screen: Whole | None = None,
    environment: Path | None = None,
    seed: int = 0,
    output: Path | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Points:
    """Well-spread points at once, from a table or a formula.

    >>> sample(4096, method="aa", seed=7).shape
    (4096, 2)

    Parameters
    ----------
    n, radius, spacing
        Exactly so many points, by default 1024; or no two closer than `radius`; or one for each
        square whose side is `spacing`. With a radius or a spacing, the window is a view of one
        endless set, so adjacent windows join exactly.
    method
        By default ``"ldbn"``, low-discrepancy blue noise. ``"aa"`` has the most even spacing, every
        prefix of ``"art"`` is well spread, and ``"sobol"`` is for integration.
    profile, table
        The name of a built-in table, or a file from ``bluetile bake``.
    tiling
        For ``"tiles"``, how the corner tiles are laid out.
    density, density_window
        Thin the points by an image's darkness; `radius` and `spacing` hold where it is black. It
        lies on `density_window`, by default the window, and its edge goes on beyond.
    layers
        Split the points into classes by shares, as in ``{"tree": 1, "shrub": 7, "grass": 56}``. The
        earlier a layer comes, the further apart its points are.
    ids
        Add the attributes ``id``, a lasting name of each point, and ``rank``, the darkness from 0
        to 1 above which it appears.
    dimensions
        The coordinates in each Sobol sample, each from 0 to 1.
    screen
        ``(width, height)``: `n` Sobol samples for each pixel, with blue-noise error, in an array of
        the shape (height, width, n, dimensions).
    environment
        A latitude-longitude Radiance map. The result has directions to its light and their weights,
        as rows of x, y, z and weight.

    The other keywords are described in ``help(bluetile)``.
    """
    return finish(_native.sample(prepare(locals())))
