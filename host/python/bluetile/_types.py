"""The types of the arguments that functions share."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, Protocol

from numpy.typing import ArrayLike


class GeoObject(Protocol):
    """A geometry of Shapely, GeoPandas, Fiona and the like."""

    @property
    def __geo_interface__(self) -> Mapping[str, Any]: ...


class MeshObject(Protocol):
    """A mesh of trimesh and the like."""

    @property
    def vertices(self) -> ArrayLike: ...

    @property
    def faces(self) -> ArrayLike: ...


Path = str | os.PathLike[str]
Image = Path | ArrayLike
PointData = Path | ArrayLike | GeoObject | Mapping[str, ArrayLike]
Region = Path | GeoObject | Mapping[str, Any] | ArrayLike
Mesh = Path | MeshObject | tuple[ArrayLike, ArrayLike] | tuple[ArrayLike, ArrayLike, ArrayLike]

Numbers = Sequence[float]
Whole = Sequence[int]
Backend = Literal["auto", "cpu", "gpu"]
Coordinates = Literal["planar", "degrees"]
Progress = Callable[[int, int | None, str], object]
