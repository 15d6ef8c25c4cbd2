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
# Spelt as unions, since stubtest takes no other alias of several values.
Backend = Literal["auto"] | Literal["cpu"] | Literal["gpu"]
Coordinates = Literal["planar"] | Literal["degrees"]
Progress = Callable[[int, int | None, str], object]
