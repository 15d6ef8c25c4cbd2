"""The way from a function's arguments to the compiled half, and from its result back."""

import os
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bluetile import _inputs
from bluetile._points import Points

Arguments = dict[str, Any]
Converter = Callable[[str, Any], object]
NativePoints = tuple[NDArray[np.float64], dict[str, Any], str | None]


class ShortfallWarning(UserWarning):
    """A job ended short of its target, and returns the best that it found."""


ShortfallWarning.__module__ = "bluetile"


def each(convert: Converter, axes: int = 2) -> Converter:
    """A converter for an argument that is one thing with so many `axes`, or a list of them."""
    return lambda name, value: [convert(name, item) for item in _inputs.several(value, axes)]


def _weights(name: str, value: object) -> object:
    """There are always several images, so an array is a stack of them."""
    is_stack = isinstance(value, np.ndarray) and value.ndim > 2
    return each(_inputs.image)(name, list(np.asarray(value)) if is_stack else value)


_CONVERTERS: dict[str, Converter] = {
    "density": _inputs.dark_image,
    "disallow": _inputs.dark_image,
    "environment": _inputs.path,
    "image": _inputs.image,
    "layers": _inputs.by_name,
    "mesh": _inputs.mesh,
    "region": _inputs.region,
    "table": _inputs.path,
    "tiles": _inputs.packing,
    "vertex_weights": _inputs.weights,
    "weights": _weights,
}

# The arguments that name a file to write.
_OUTPUTS = ("output", "report")


def prepare(arguments: Arguments, **converters: Converter) -> Arguments:
    """A function's `locals()`, each in its plain form. `converters` adds to the usual ones."""
    given = dict(arguments)
    _protect_inputs(given)
    for name, other in [("torus", "bounded"), ("bounded", "torus")]:
        if arguments.get(name) is False:
            if arguments[other] is False:
                raise ValueError("one of `torus` and `bounded` must hold")
            given[other] = True
    if "points" in given:
        points, labels = given["points"], given.pop("labels", None)
        if points is None and labels is not None:
            raise ValueError("`labels` needs `points`")
        if points is not None:
            given["points"] = _inputs.point_set("points", points, labels)
    for name, convert in (_CONVERTERS | converters).items():
        if given.get(name) is not None:
            given[name] = convert(name, given[name])
    return given


def _protect_inputs(given: Arguments) -> None:
    """Refuses an output that is another argument's file. Points may be rewritten in place, if
    their other columns are kept."""
    for output in filter(lambda name: _inputs.is_path(given.get(name)), _OUTPUTS):
        for name in given.keys() - {output, "points" if given.get("keep") else output}:
            if any(is_same_file(path, given[output]) for path in _paths(given[name])):
                raise ValueError(f"`{output}` is the file of `{name}`, and would replace it")


def _paths(value: Any) -> Iterator[Any]:
    if _inputs.is_path(value):
        yield value
    elif isinstance(value, list | tuple | dict):
        items = value.values() if isinstance(value, dict) else value
        # A long list holds numbers, not files.
        for item in items if len(value) <= 64 else ():
            yield from _paths(item)


def is_same_file(first: Any, second: Any) -> bool:
    try:
        return os.path.samefile(first, second)
    except OSError:
        return bool(os.path.realpath(first) == os.path.realpath(second))


def finish(result: NativePoints, start: _inputs.PointSource | None = None) -> Points:
    """The points for the caller of the function that calls this. They came from any `start`."""
    coordinates, attributes, shortfall = result
    if shortfall is not None:
        warnings.warn(shortfall, ShortfallWarning, stacklevel=3)
    originals = dict(start.originals) if start else {}
    if "former_class" in attributes and "class" in originals:
        originals["former_class"] = originals.pop("class")
    own = {name: _attribute(values, originals.get(name)) for name, values in attributes.items()}
    return Points(coordinates, own)


def _attribute(values: Any, original: NDArray[Any] | None) -> NDArray[Any]:
    """In the type of the `original`, unless added points have no value of that type."""
    if isinstance(values, tuple):
        names, indices = values
        labels: NDArray[Any] = _attribute(names, original)[indices]
        return labels
    if isinstance(values, list):
        if original is None:
            return _labels(values)
        rows = {text: row for row, text in enumerate(original.astype(str))}
        is_known = rows.keys() >= set(values)
        return original[[rows[text] for text in values]] if is_known else np.array(values)
    if original is not None and (original.dtype.kind == "f") == (values.dtype.kind == "f"):
        return np.asarray(values, dtype=original.dtype)
    return np.asarray(values, dtype=np.int64 if values.dtype == np.uint32 else None)


def _labels(names: list[str]) -> NDArray[Any]:
    """Text, or whole numbers if that loses nothing, as it would for an ID such as 007."""
    text = np.array(names, dtype=str)
    try:
        whole = text.astype(np.int64)
    except (ValueError, OverflowError):
        return text
    return whole if (whole.astype(str) == text).all() else text
