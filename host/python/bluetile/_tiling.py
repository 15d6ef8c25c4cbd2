"""Corner tilings and tile packings."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bluetile import _native
from bluetile._call import prepare
from bluetile._types import Backend, Image, Path, Progress, Whole


def tiling(
    size: Whole,
    *,
    colors: int | None = None,
    method: Literal["hash", "permutation", "halton", "scanline", "compact", "semi-stochastic"]
    | None = None,
    weights: Sequence[Image] | None = None,
    set: Literal["complete", "compact"] | None = None,
    exclude: Sequence[Whole] | None = None,
    tiles: Path | ArrayLike | None = None,
    origin: Whole | None = None,
    seed: int = 0,
    output: Path | None = None,
    pixels: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> NDArray[np.uint8]:
    """The colours of the corners of a tiling, as (height + 1, width + 1), from the south.

    A tile is picked by the colours of its four corners, so neighbours always fit.

    >>> tiling((16, 8), colors=3).shape
    (9, 17)

    Parameters
    ----------
    size
        ``(width, height)`` in tiles.
    colors
        The number of corner colours, from 2 to 64.
    method
        By default ``"hash"``, which is random. ``"halton"`` mixes the colours evenly.
    weights
        One image for each colour, stretched over the tiling. The brighter, the likelier.
    set, exclude, tiles
        Use only some tiles: those of the compact set; those without these pairs of colours; or
        those of a packing from `pack`.
    origin
        The south-west corner on the endless plane. Adjacent tilings join exactly.
    pixels
        The longer side of a picture as `output`.

    The other keywords are described in ``help(bluetile)``.
    """
    return _native.tiling(prepare(locals()))


def pack(
    colors: int,
    *,
    set: Literal["complete", "compact"] = "complete",
    size: Whole | None = None,
    search: bool = False,
    recursive: bool = False,
    symmetry: Literal["auto", "none"] | Whole = "auto",
    count: bool = False,
    shard: Whole | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    output: Path | None = None,
    pixels: int | None = None,
    backend: Backend = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
) -> Any:
    """A packing: a tiling of a torus that has each tile of a set once, as for a texture atlas.

    The result has the colours of its corners, as (height, width), from the south. With `count`, it
    is the number of packings. A search that runs out of time raises RuntimeError.

    >>> pack(2).shape, pack(2, count=True)
    ((4, 4), 32)

    Parameters
    ----------
    colors, set
        The number of corner colours, from 2 to 64; and all tiles, or the 2C³ of the compact set.
    size
        ``(width, height)`` in tiles.
    search, recursive
        Search for a packing that depends on the seed; one that holds a packing for each smaller
        number of colours.
    symmetry
        A shift that adds one to the colour.
    count, shard
        Count the packings, shifted copies included; only part K of N, as ``(K, N)``.
    time_limit
        Give up after so many seconds.
    pixels
        The longer side of a picture as `output`.

    The other keywords are described in ``help(bluetile)``.
    """
    return _native.pack(prepare(locals()))
