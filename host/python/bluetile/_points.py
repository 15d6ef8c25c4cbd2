"""The array that holds points, and whatever else is known of each."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Points(np.ndarray[tuple[int, ...], np.dtype[np.float64]]):
    """An (N, D) float64 array of points, with any further values of each in ``attributes``.

    That is a dictionary of arrays, named like the columns of the command's CSV: ``"class"``,
    ``"face"``, ``"nx"``, ``"id"`` and so on. Copies and selections of rows, such as
    ``points[:100]`` and ``points[points[:, 0] > 0.5]``, keep their attributes; other results have
    none. Moving rows in place, as a shuffle does, leaves the attributes behind, so write
    ``points[rng.permutation(len(points))]``.
    """

    attributes: dict[str, NDArray[Any]]

    def __new__(
        cls, coordinates: ArrayLike, attributes: Mapping[str, ArrayLike] | None = None
    ) -> "Points":
        points = np.asarray(coordinates, dtype=np.float64).view(cls)
        points.attributes = {name: np.asarray(own) for name, own in (attributes or {}).items()}
        for name, values in points.attributes.items():
            if values.shape != points.shape[:1]:
                raise ValueError(
                    f"the attribute {name!r} has the shape {values.shape}; it needs one value "
                    f"for each row of the shape {points.shape}"
                )
        return points

    def __array_finalize__(self, source: object, /) -> None:
        self.attributes = {}

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: Any = False, /) -> Any:
        if array is self:
            return self
        plain = np.asarray(array)
        return plain[()] if plain.ndim == 0 else plain

    def _with(self, array: NDArray[Any], attributes: Mapping[str, ArrayLike]) -> Any:
        # Methods such as `astype` and `argsort` give this class with other types.
        return Points(array, attributes) if array.dtype == np.float64 else array

    def __getitem__(self, key: Any, /) -> Any:
        chosen = np.asarray(self)[key]
        if isinstance(key, tuple) and len(key) == 2 and isinstance(key[1], slice):
            key = key[0] if key[1] == slice(None) else key
        picks_rows = isinstance(key, slice) or (not isinstance(key, tuple) and np.ndim(key) == 1)
        if not picks_rows:
            return chosen
        return self._with(chosen, {name: own[key] for name, own in self.attributes.items()})

    def copy(self, order: Any = "C") -> Any:
        """A copy of the points and of their attributes."""
        attributes = {name: own.copy() for name, own in self.attributes.items()}
        return self._with(np.asarray(self).copy(order), attributes)

    def __copy__(self) -> Any:
        return self.copy()

    def __deepcopy__(self, memo: object, /) -> Any:
        return self.copy()

    def __reduce_ex__(self, protocol: object, /) -> tuple[Any, ...]:
        plain = np.asarray(self)
        return (
            (Points, (plain, self.attributes))
            if self.dtype == np.float64
            else (np.asarray, (plain,))
        )


Points.__module__ = "bluetile"
