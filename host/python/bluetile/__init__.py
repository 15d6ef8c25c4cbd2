"""Blue-noise points, dither masks and non-repeating tilings.

Blue noise is randomness without clumps or holes. The functions are named after the commands of
``bluetile``, and their keywords after its flags, so the same settings give the same numbers:

>>> import bluetile
>>> points = bluetile.optimize(1000, seed=7)
>>> points.shape
(1000, 2)
>>> bluetile.analyze(points, torus=True).min_distance > 0.85
True

Most functions share these keywords.

seed
    Picks one of many equally good results.
window, size
    The rectangle ``(x0, y0, x1, y1)`` that the points live in, in your units. ``size=(w, h)`` is
    short for ``window=(0, 0, w, h)``. The default is the unit square.
region, coordinates
    Polygons to use in place of a rectangle: a path, anything with ``__geo_interface__``, an (N, 2)
    array of vertices, or a boolean image that is True inside. ``coordinates`` is ``"planar"`` or
    ``"degrees"``; with degrees, lengths are in metres.
mesh
    A surface to use in place of a rectangle: a path, ``(vertices, faces)``, ``(vertices, faces,
    uv)``, or an object with ``vertices`` and ``faces``.
output
    A file to write the result to as well. Its extension picks the format.
backend
    ``"auto"``, ``"cpu"`` or ``"gpu"``.
threads
    The number of CPU threads. The result does not depend on it.
progress
    A function that is called with ``(done, total, unit)`` as the job goes on. ``total`` may be
    None. If it raises, the job stops, and the exception is passed on.

A job releases the GIL and stops on Ctrl-C. Bad input raises ValueError or TypeError. A result that
falls short of its target comes with a ShortfallWarning, and whatever was guessed is logged to the
logger ``bluetile``.
"""

from bluetile import _native, points, texture
from bluetile._analysis import Analysis, Curve, Envelope, Envelopes, Measures
from bluetile._analyze import analyze
from bluetile._call import ShortfallWarning
from bluetile._dither import dither, mask
from bluetile._optimize import optimize
from bluetile._points import Points
from bluetile._sample import sample
from bluetile._stipple import stipple
from bluetile._synth import synth
from bluetile._tiling import pack, tiling

__version__: str = _native.VERSION

__all__ = [
    "Analysis",
    "Curve",
    "Envelope",
    "Envelopes",
    "Measures",
    "Points",
    "ShortfallWarning",
    "analyze",
    "dither",
    "mask",
    "optimize",
    "pack",
    "points",
    "sample",
    "stipple",
    "synth",
    "texture",
    "tiling",
]
