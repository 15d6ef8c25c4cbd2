"""Dots whose density follows an image."""

from collections.abc import Sequence
from typing import Literal

from bluetile import _native
from bluetile._call import finish, prepare
from bluetile._points import Points
from bluetile._types import Backend, Image, Path, Progress


def stipple(
    image: Image,
    n: int | None = None,
    *,
    method: Literal["art", "gaussian", "ccvt"] = "art",
    linear: bool = False,
    cutoff: float | None = None,
    gamma: float | None = None,
    invert: bool = False,
    grow: float | None = None,
    pens: Sequence[str] | None = None,
    width: float | None = None,
    dot_size: float | None = None,
    plotter: bool = False,
    pixels: int | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    output: Path | None = None,
    backend: Backend = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
) -> Points:
    """Dots whose density follows an image's darkness, in pixels of the image, with y down.

    >>> import numpy as np
    >>> ramp = np.linspace(0, 1, 64) * np.ones((32, 1))
    >>> stipple(ramp, 300).shape
    (300, 2)

    Parameters
    ----------
    image
        A path, or an array of uint8, of uint16, or of floats from 0 for black to 1 for white.
    n
        The number of dots. The default is 20,000, or with `width` and `dot_size` as many as match
        the tone.
    method
        ``"art"`` is at once, and ``"gaussian"`` is the best for a print.
    linear, cutoff, gamma, invert
        Follow darkness in linear light; leave pixels lighter than `cutoff`, from 0 to 1, as paper;
        raise the darkness to the power `gamma`; put the dots on what is light.
    grow
        Let dots grow with the darkness, to this many times their size. Adds the attribute
        ``diameter``.
    pens
        Colours to share the image among, as ``"RRGGBB"`` or by name. Adds the attribute ``class``.
    width, dot_size
        The width on paper and the diameter of the pen. With `width`, these and the points are in
        millimetres.
    plotter
        Order the dots for a short way of the pen, and in an SVG make each a stroke.
    pixels
        The longer side of a PNG `output`.
    iterations, time_limit
        For ``"gaussian"`` and ``"ccvt"``: stop after so many iterations or seconds.

    The other keywords are described in ``help(bluetile)``.
    """
    return finish(_native.stipple(prepare(locals())))
