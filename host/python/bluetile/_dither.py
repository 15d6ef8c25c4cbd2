"""Blue-noise thresholds, and images in few tones."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bluetile import _inputs, _native
from bluetile._call import prepare
from bluetile._types import Image, Path, Progress, Whole


def mask(
    size: Whole | None = None,
    *,
    offset: Whole = (0, 0),
    profile: Literal["blue", "small"] | None = None,
    table: Path | None = None,
    channels: int = 1,
    seamless: bool = False,
    seed: int = 0,
    output: Path | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> NDArray[np.uint8]:
    """Blue-noise thresholds from 0 to 255 that never repeat, as (height, width[, channels]).

    To dither, turn a pixel on where its value, from 0 to 1, is above ``(threshold + 0.5) / 256``.

    >>> mask((640, 480)).shape
    (480, 640)

    Parameters
    ----------
    size
        ``(width, height)``. With `seamless`, the default has every tile once.
    offset
        The top left pixel on the endless mask, with y down. Adjacent windows join exactly.
    profile, table
        The name of a built-in mask, or a file from ``bluetile bake mask``.
    channels
        So many uncorrelated masks, from 1 to 4.
    seamless
        Make opposite edges fit, for a texture that repeats.

    The other keywords are described in ``help(bluetile)``.
    """
    return _native.mask(prepare(locals()))


def dither(
    image: Image,
    *,
    levels: int | Whole | None = None,
    gray: bool = False,
    palette: Sequence[str] | ArrayLike | None = None,
    linear: bool = False,
    codes: bool = False,
    offset: Whole = (0, 0),
    profile: Literal["blue", "small"] | None = None,
    table: Path | None = None,
    seed: int = 0,
    output: Path | None = None,
    bits: int | None = None,
    bit_order: Literal["msb", "lsb"] | None = None,
    prefix: str | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> NDArray[np.uint8]:
    """An image in few tones, by default black and white, mixed so as to keep its mean colours.

    >>> import numpy as np
    >>> np.unique(dither(np.full((8, 8), 0.4), levels=3)).tolist()
    [0, 128]

    Parameters
    ----------
    image
        A path, or an array of uint8, of uint16, or of floats from 0 for black to 1 for white.
    levels, gray
        Evenly spaced levels, from 2 to 256: one number, or one each for red, green and blue. With
        `gray`, a colour image becomes grey.
    palette
        Colours to mix, as ``"RRGGBB"`` or as rows of three numbers from 0 to 255.
    linear
        Keep the mean light, and not the mean of the values as encoded.
    codes
        Return each pixel's level or place in the palette, and not its colour.
    offset, profile, table
        As for `mask`.
    bits, bit_order, prefix
        For an `output` of packed bytes or of source code: the bits of a pixel, the end of a byte
        that takes the first pixel, and the first word of each name.

    The other keywords are described in ``help(bluetile)``.
    """
    return _native.dither(prepare(locals(), levels=_levels, palette=_palette))


def _levels(_: str, value: Any) -> Any:
    return [value] if np.isscalar(value) else value


def _palette(name: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Sequence) and all(isinstance(color, str) for color in value):
        return ",".join(value)
    colors = _inputs.rows(name, value, (3,), "iu")
    if ((colors < 0) | (colors > 255)).any():
        raise ValueError(f"the numbers of `{name}` must be from 0 to 255")
    return ",".join(bytes(color).hex() for color in colors.tolist())
