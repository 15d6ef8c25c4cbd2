"""Brings users' arrays and objects into the plain forms that the compiled half takes.

Points, outlines and curves become files in memory, so the command's own readers check them and
choose their defaults.
"""

import importlib
import io
import json
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from bluetile import _tables
from bluetile._analysis import Curve
from bluetile._points import Points

# A path, or the name and the content of a file.
Source = str | tuple[str, bytes]
ImageSource = str | tuple[str, NDArray[np.uint8] | NDArray[np.uint16]]

# Arithmetic may leave a level this far beyond black or white, which rounds back to it.
_ROUNDING = 1e-6

# The measures that each argument of `synth` can follow.
_FOLLOWED = {"pcf": ("pcf", "class_pcf", "radial_distribution"), "spectrum": ("radial_power",)}

_MAX_INDEX = np.iinfo(np.uint32).max


class PointSource(NamedTuple):
    source: Source
    classes: tuple[list[str], NDArray[np.uint32]] | None
    attributes: list[tuple[str, NDArray[Any] | list[str]]]
    originals: dict[str, NDArray[Any]]
    """The attributes as the user has them, the class included."""


class RegionSource(NamedTuple):
    source: Source
    is_in_degrees: bool | None


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def path(name: str, value: Any) -> str:
    if not is_path(value):
        raise TypeError(f"`{name}` must be a path, not {type(value).__name__}")
    return os.fsdecode(value)


def _plain(array: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    """In C order, aligned, and of no subclass."""
    return np.require(array, dtype, ["C", "A", "E"])


def numbers(name: str, value: object, what: str, kinds: str = "fiu") -> NDArray[Any]:
    """`value` as an array whose type is of one of NumPy's `kinds`."""
    if np.ma.is_masked(value):
        raise ValueError(f"`{name}` has masked values; fill them or leave them out")
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"`{name}` must be {what}, but its rows differ in length") from None
    if array.dtype.kind not in kinds:
        found = f"an array of {array.dtype}" if array.ndim else type(value).__name__
        raise TypeError(f"`{name}` must be {what}, not {found}")
    if array.dtype == np.longdouble:
        array = array.astype(np.float64)
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        place = ", ".join(map(str, np.argwhere(~np.isfinite(array))[0]))
        raise ValueError(f"{name}[{place}] is not a finite number")
    return array


def rows(name: str, value: object, widths: tuple[int, ...], kinds: str = "fiu") -> NDArray[Any]:
    what = "an array of the shape " + " or ".join(f"(N, {width})" for width in widths)
    array = numbers(name, value, what + ("" if "f" in kinds else ", of whole numbers"), kinds)
    if array.ndim != 2 or array.shape[1] not in widths:
        raise ValueError(f"`{name}` must be {what}, not {array.shape}")
    return array


def point_set(name: str, value: object, labels: object = None) -> PointSource:
    originals = dict(value.attributes) if isinstance(value, Points) else {}
    source: Source
    if is_path(value):
        source = path(name, value)
    elif (text := _tables.table(name, value)) is not None:
        source = name, text
    else:
        file = io.BytesIO()
        np.save(file, _plain(rows(name, value, (2, 3)), "<f8"))
        source = name, file.getvalue()
    if labels is not None:
        originals["class"] = np.asarray(labels)
    return PointSource(
        source,
        _classes(originals["class"]) if "class" in originals else None,
        [(str(key), _attribute(own)) for key, own in originals.items() if key != "class"],
        originals,
    )


def _classes(labels: NDArray[Any]) -> tuple[list[str], NDArray[np.uint32]]:
    """The names in the order of their first points, as in a file, and each point's class."""
    if labels.ndim != 1:
        raise ValueError(f"`labels` must have one for each point, not the shape {labels.shape}")
    names, firsts, indices = np.unique(labels.astype(str), return_index=True, return_inverse=True)
    for first in firsts:
        if _tables.is_missing(labels[first]):
            raise ValueError(f"the label of row {first} is missing; give such points a class")
    order = np.argsort(firsts)
    return names[order].tolist(), np.argsort(order)[indices].astype(np.uint32)


def _attribute(values: NDArray[Any]) -> NDArray[Any] | list[str]:
    if values.dtype.kind == "f":
        return _plain(values, np.float64)
    if values.dtype == np.uint64:
        return _plain(values, np.uint64)
    if values.dtype.kind in "iu" and ((values >= 0) & (values <= _MAX_INDEX)).all():
        return _plain(values, np.uint32)
    return [str(text) for text in values.astype(str)]


def _is_pillows(value: object) -> bool:
    return hasattr(value, "getexif")


def _as_its_file(picture: Any) -> Any:
    """An image of Pillow's, upright, and with colours in place of indices or inks."""
    picture = importlib.import_module("PIL.ImageOps").exif_transpose(picture)
    if picture.mode in ("P", "PA") or "transparency" in picture.info:
        return picture.convert("RGBA" if picture.has_transparency_data else "RGB")
    return picture.convert("RGB") if picture.mode in ("CMYK", "YCbCr", "LAB", "HSV") else picture


def image(name: str, value: Any) -> ImageSource:
    if is_path(value):
        return path(name, value)
    if _is_pillows(value):
        value = _as_its_file(value)
    what = "a path or an array of the shape (H, W) or (H, W, C), with 1 to 4 channels"
    array = numbers(name, value, what, "bfiu")
    pixels = array[..., None] if array.ndim == 2 else array
    if pixels.ndim != 3 or not 1 <= pixels.shape[2] <= 4 or pixels.size == 0:
        raise ValueError(f"`{name}` must be {what}, not {array.shape}")
    kind, size = pixels.dtype.kind, pixels.dtype.itemsize
    if kind == "u" and size <= 2:
        return name, _plain(pixels, np.uint8 if size == 1 else np.uint16)
    if kind == "b":
        return name, _plain(pixels * np.uint8(255), np.uint8)
    low, high, white = pixels.min(), pixels.max(), 1 if kind == "f" else 255
    if low < -_ROUNDING or high > white + _ROUNDING:
        raise ValueError(
            f"`{name}` has values from {low} to {high}, but an image of {pixels.dtype} runs from "
            f"0 for black to {white} for white"
        )
    if kind == "f":
        fine = np.rint(pixels.astype(np.promote_types(pixels.dtype, np.float32)) * 65535)
        return name, _plain(fine, np.uint16)
    return name, _plain(pixels, np.uint8)


def dark_image(name: str, value: object) -> ImageSource:
    """An image whose dark parts count. In a boolean array, those are the True ones."""
    if is_path(value) or _is_pillows(value):
        return image(name, value)
    array = numbers(name, value, "a path or an image", "bfiu")
    if array.dtype.kind in "iu" and array.size and array.max() == 1:
        raise ValueError(
            f"`{name}` has only 0 and 1, which are both black in an image of {array.dtype}; give "
            "booleans, of which True counts"
        )
    return image(name, ~array if array.dtype == bool else array)


def region(name: str, value: Any) -> RegionSource:
    if is_path(value):
        return RegionSource(path(name, value), None)
    if isinstance(value, Mapping):
        return RegionSource((name, _tables.geojson(value)), None)
    if (geometry := _tables.geometry_of(value)) is not None:
        return RegionSource((name, _tables.geojson(geometry)), _tables.is_in_degrees(value))
    if _is_pillows(value):
        file = io.BytesIO()
        _as_its_file(value).save(file, "PNG")
        return RegionSource((f"{name}.png", file.getvalue()), False)
    what = "a path, a geometry, an (N, 2) array of vertices or a boolean image"
    array = numbers(name, value, what, "bfiu")
    if array.dtype == bool and array.ndim == 2:
        header = f"P5 {array.shape[1]} {array.shape[0]} 255\n".encode()
        return RegionSource((f"{name}.pgm", header + (~array * np.uint8(255)).tobytes()), False)
    if (text := _tables.table(name, value)) is not None:
        return RegionSource((name, text), None)
    polygon = {"type": "Polygon", "coordinates": [rows(name, array, (2,)).tolist()]}
    return RegionSource((name, _tables.geojson(polygon)), False)


def mesh(name: str, value: Any) -> object:
    if is_path(value):
        return path(name, value)
    faces = getattr(value, "faces", getattr(value, "triangles", None))
    if hasattr(value, "vertices") and faces is not None:
        uv = getattr(getattr(value, "visual", value), "uv", None)
        value = (value.vertices, faces) if uv is None else (value.vertices, faces, uv)
    if not isinstance(value, tuple | list) or len(value) not in (2, 3):
        raise TypeError(f"`{name}` must be a path or (vertices, faces), not {type(value).__name__}")
    vertices = _plain(rows("vertices", value[0], (3,)), np.float64)
    faces = rows("faces", value[1], (3,), "iu")
    strays = np.argwhere((faces < 0) | (faces >= len(vertices)))
    if len(strays):
        face, corner = strays[0]
        raise ValueError(
            f"faces[{face}, {corner}] is {faces[face, corner]}, and there are {len(vertices)} "
            "vertices, counted from 0"
        )
    corners = None
    if len(value) == 3:
        uv = rows("uv", value[2], (2,))
        if len(uv) != len(vertices):
            raise ValueError(f"`uv` has {len(uv)} rows for {len(vertices)} vertices")
        corners = _plain(uv[faces], np.float32)
    return vertices, _plain(faces, np.uint32), corners


def weights(name: str, value: object) -> NDArray[np.float32]:
    array = numbers(name, value, "one number for each vertex", "bfiu")
    return _plain(array.ravel(), np.float32)


def curve(name: str, value: Any) -> Source:
    """A table of two columns, or a curve of an analysis, which knows its unit."""
    if is_path(value):
        return path(name, value)
    if isinstance(value, Curve):
        if value.measure not in _FOLLOWED[name]:
            raise ValueError(f"`{name}` takes the curve {_FOLLOWED[name][0]}, not {value.measure}")
        return name, value.to_csv().encode()
    return name, "".join(f"{x!r},{y!r}\n" for x, y in rows(name, value, (2,)).tolist()).encode()


def packing(name: str, value: object) -> Source:
    if is_path(value):
        return path(name, value)
    corners = numbers(name, value, "a path or the corners of a packing", "iu")
    if corners.ndim != 2 or corners.size == 0:
        raise ValueError(f"`{name}` must have rows of corners, not the shape {corners.shape}")
    height, width = corners.shape
    grid = {"colors": int(corners.max()) + 1, "width": width, "height": height}
    return name, json.dumps({**grid, "corners": corners.tolist()}).encode()


def by_name(name: str, value: object) -> list[tuple[str, Any]]:
    if not isinstance(value, Mapping):
        raise TypeError(f"`{name}` must be a dictionary, not {type(value).__name__}")
    return [(str(key), own) for key, own in value.items()]


def several(value: Any, axes: int) -> list[Any]:
    """The items of `value` if it is a list of things with so many `axes` or more, else `[value]`.

    A list of numbers, of rows of numbers or of single points is one thing.
    """

    def is_whole(item: Any) -> bool:
        if isinstance(item, list | tuple):
            return len(item) > 0 and (axes == 1 or np.ndim(item[0]) >= axes - 1)
        if str(getattr(item, "geom_type", "")) == "Point" or np.isscalar(item):
            return is_path(item)
        return not isinstance(item, np.ndarray) or item.ndim >= axes

    return list(value) if isinstance(value, list | tuple) and all(map(is_whole, value)) else [value]
