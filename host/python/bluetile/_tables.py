"""Data frames and geometries, as the text that the command would read from a file."""

import csv
import io
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

_GEOMETRY_KEYS = ("type", "coordinates", "geometry", "geometries", "features", "crs")
_AXIS_NAMES = ("x", "y", "z", "lon", "lat", "longitude", "latitude")


def geometry_of(value: object) -> Any:
    """The GeoJSON of an object that has some, or of a list of such objects. Otherwise None."""
    if isinstance(value, list | tuple) and value and hasattr(value[0], "__geo_interface__"):
        return {"type": "GeometryCollection", "geometries": list(map(geometry_of, value))}
    return getattr(value, "__geo_interface__", None)


def is_in_degrees(value: object) -> bool:
    """Shapely's numbers are planar, and GeoPandas knows what its own are."""
    return bool(getattr(getattr(value, "crs", None), "is_geographic", False))


def geojson(geometry: object) -> bytes:
    """Without the properties of features, which may be of any type and do not matter."""

    def bare(part: object) -> object:
        if isinstance(part, Mapping):
            kept = {key: part[key] for key in _GEOMETRY_KEYS if key in part}
            return {
                key: own if key in ("coordinates", "crs") else bare(own)
                for key, own in kept.items()
            }
        return list(map(bare, part)) if isinstance(part, list | tuple) else part

    return json.dumps(bare(geometry), default=lambda own: np.asarray(own, float).tolist()).encode()


def table(name: str, value: Any) -> bytes | None:
    """CSV of whatever has named columns or point geometries. Otherwise None."""
    names = getattr(getattr(value, "dtype", None), "names", None) or getattr(value, "columns", ())
    names = list(value) if isinstance(value, Mapping) else list(names)
    columns = {key: value[key] for key in names if isinstance(key, str)}
    if (geometry := geometry_of(value)) is not None:
        columns.pop(getattr(getattr(value, "geometry", None), "name", ""), None)
        axes = ["lon", "lat", "z"] if is_in_degrees(value) else ["x", "y", "z"]
        # A frame may have stale copies of its coordinates, from before a projection.
        others = {key: own for key, own in columns.items() if key.lower() not in _AXIS_NAMES}
        columns = (
            dict(zip(axes, zip(*_places(name, geometry), strict=False), strict=False)) | others
        )
    elif not columns:
        return None
    cells = [list(map(_cell, np.asarray(own, dtype=object))) for own in columns.values()]
    if len({len(own) for own in cells}) > 1:
        raise ValueError(f"the columns of `{name}` differ in length")
    text = io.StringIO()
    csv.writer(text).writerows([list(columns), *zip(*cells, strict=True)])
    return text.getvalue().encode()


def is_missing(value: object) -> bool:
    return not isinstance(value, str) and str(value) in ("None", "nan", "<NA>", "NaT")


def _cell(value: object) -> str:
    return "" if is_missing(value) else str(value)


def _places(name: str, geometry: Any) -> list[Any]:
    kind = geometry and geometry.get("type")
    if kind == "Point":
        return [geometry["coordinates"]]
    if kind == "MultiPoint":
        return list(geometry["coordinates"])
    if kind not in ("Feature", "FeatureCollection", "GeometryCollection"):
        raise ValueError(f"`{name}` must hold only points, and has {kind or 'an empty geometry'}")
    parts = geometry.get("features", geometry.get("geometries", [geometry.get("geometry")]))
    return [place for part in parts for place in _places(name, part)]
