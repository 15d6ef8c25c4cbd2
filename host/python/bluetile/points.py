"""Reading, writing and rearranging point sets.

Each function takes an array or a path. An array's attributes stay with their points. From a file,
`columns` picks the coordinates, as in ``"east,north,class=species"``, and with `keep` the other
columns become attributes. `labels` gives a label for each point. The other shared keywords are
described in ``help(bluetile)``.
"""

from typing import Literal

from numpy.typing import ArrayLike

from bluetile import _native
from bluetile._call import finish, prepare
from bluetile._points import Points
from bluetile._types import Coordinates, Mesh, Numbers, Path, PointData, Progress, Region

__all__ = ["convert", "latinize", "partition", "rank"]


def convert(
    points: PointData,
    output: Path | None = None,
    *,
    labels: ArrayLike | None = None,
    columns: str | None = None,
    keep: bool = False,
    input_format: str | None = None,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    window: Numbers | None = None,
    size: Numbers | None = None,
    region: Region | None = None,
    coordinates: Coordinates | None = None,
    mesh: Mesh | None = None,
    barycentric: bool = False,
    uv: bool = False,
    flip_y: bool = False,
    pixels: int | None = None,
    dot_size: float | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Points:
    """Reads points from a file of any format, or writes them to one, or both.

    ``convert("survey.csv")`` reads, and ``convert(points, "points.svg")`` draws.

    Parameters
    ----------
    input_format, encoding, decimal
        The file's format, the encoding of its text and its decimal mark, where it leaves doubt.
    mesh, barycentric, uv
        Gives points on this mesh their normals and faces, and on request these attributes too.
    flip_y
        Turn the points upside down in their window, as for pixel coordinates.
    pixels, dot_size
        The longer side of a picture, and the diameter of its dots in the window's units.
    """
    given = prepare(locals())
    return finish(_native.convert(given), given["points"])


def rank(
    points: PointData,
    *,
    adaptive: bool = False,
    dimensions: int | None = None,
    bounded: bool | None = None,
    torus: bool | None = None,
    labels: ArrayLike | None = None,
    columns: str | None = None,
    keep: bool = False,
    window: Numbers | None = None,
    size: Numbers | None = None,
    region: Region | None = None,
    coordinates: Coordinates | None = None,
    mesh: Mesh | None = None,
    seed: int = 0,
    output: Path | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Points:
    """Reorders points so that every prefix is well spread: ``rank(cloud)[:1000]`` thins a cloud.

    Parameters
    ----------
    adaptive
        Keep the changes of density in every prefix, as in a stipple drawing.
    dimensions
        3 measures z too.
    bounded, torus
        Opposite edges of the window join, as on a torus, unless `bounded`.
    """
    given = prepare(locals())
    return finish(_native.rank(given), given["points"])


def partition(
    points: PointData,
    parts: int,
    *,
    dimensions: int | None = None,
    bounded: bool | None = None,
    torus: bool | None = None,
    labels: ArrayLike | None = None,
    columns: str | None = None,
    keep: bool = False,
    window: Numbers | None = None,
    size: Numbers | None = None,
    region: Region | None = None,
    coordinates: Coordinates | None = None,
    mesh: Mesh | None = None,
    seed: int = 0,
    output: Path | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Points:
    """Divides points into so many equal, well-spread `parts`, as the attribute ``class``.

    Any classes that they had become the attribute ``former_class``. The keywords are as for `rank`.
    """
    given = prepare(locals())
    return finish(_native.partition(given), given["points"])


def latinize(
    points: PointData,
    *,
    labels: ArrayLike | None = None,
    columns: str | None = None,
    keep: bool = False,
    window: Numbers | None = None,
    size: Numbers | None = None,
    seed: int = 0,
    output: Path | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Points:
    """Shifts N points so that each of N columns and N rows of the window holds one."""
    given = prepare(locals())
    return finish(_native.latinize(given), given["points"])
