"""Endless textures that never repeat, from photographs."""

import pathlib
import tempfile
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from numpy.typing import NDArray

from bluetile import _inputs, _native
from bluetile._call import is_same_file, prepare
from bluetile._types import Image, Path, Progress, Whole

__all__ = ["Texture", "build", "render"]


class Texture:
    """Corner tiles that were cut from photographs. ``Texture(folder)`` opens a saved one."""

    def __init__(self, folder: Path) -> None:
        self._native = _native.read_texture(_inputs.path("folder", folder))

    @classmethod
    def _around(cls, native: _native.Texture) -> "Texture":
        texture = cls.__new__(cls)
        texture._native = native
        return texture

    @property
    def colors(self) -> int:
        """The number of corner colours."""
        return self._native.colors

    @property
    def tile(self) -> int:
        """The side of a tile, in pixels."""
        return self._native.tile

    @property
    def maps(self) -> list[str]:
        """The names of the maps: ``"color"``, and those of its companions."""
        return self._native.maps

    def atlas(self, map: str = "color") -> NDArray[Any]:
        """All tiles of a map in one image, as a shader reads them."""
        atlas = self._native.atlas(map)
        if atlas is None:
            raise ValueError(f"`map` must be one of {self.maps}, not {map!r}")
        return atlas

    def save(self, folder: Path, *, force: bool = False) -> None:
        """Makes the folder that the command reads. With `force`, it replaces a texture there."""
        self._native.save(_inputs.path("folder", folder), force)

    def __repr__(self) -> str:
        return f"<Texture of {self.colors} colours, {self.tile}-pixel tiles and maps {self.maps}>"

    def __getstate__(self) -> dict[str, bytes]:
        # The folder's format is the one that every later release opens.
        with tempfile.TemporaryDirectory() as parent:
            folder = pathlib.Path(parent, "texture")
            self.save(folder)
            return {name: (folder / name).read_bytes() for name in self._native.file_names}

    def __setstate__(self, files: dict[str, bytes]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            for name, content in files.items():
                pathlib.Path(folder, name).write_bytes(content)
            self._native = _native.read_texture(folder)


def build(
    images: Image | Sequence[Image],
    *,
    colors: int | None = None,
    tile: int | None = None,
    maps: Mapping[str, Image | Sequence[Image]] | None = None,
    set: Literal["complete", "compact", "pruned"] | None = None,
    exclude: Sequence[Whole] | None = None,
    weights: Sequence[Image] | None = None,
    extent: Whole | None = None,
    feather: int | None = None,
    align: bool = False,
    flatten: bool = False,
    seed: int = 0,
    output: Path | None = None,
    force: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Texture:
    """Cuts tiles from one photograph or several.

    >>> import numpy as np
    >>> gravel = np.random.default_rng(0).random((96, 96, 3))
    >>> render(build(gravel, colors=2, tile=16), (100, 50)).shape
    (50, 100, 3)

    Parameters
    ----------
    images
        A photograph, or a list of them. Colour c shows image c, counting round.
    colors, tile
        The number of corner colours, from 2 to 8, and the side of a tile in pixels.
    maps
        Companion maps by name, such as ``{"normal": …}``, with one image for each photograph.
    set, exclude, weights, extent
        Make only some tiles: the compact set; those without these pairs of colours; or those that
        `render` needs under these weights, when they cover ``extent`` tiles.
    feather
        Blend over so many pixels on each side of a cut.
    align
        For walls, tiles and planks: find the period, and cut in step with it.
    flatten
        Take uneven light out of the photographs first.
    output, force
        A folder to save the texture in, and whether to replace one that is there.

    The other keywords are described in ``help(bluetile)``.
    """
    given = prepare(locals())
    given["sources"] = _sources(given.pop("images"), given.pop("maps"))
    return Texture._around(_native.build_texture(given))


def _sources(images: Any, maps: Any) -> list[object]:
    photographs = _inputs.several(images, 2)
    named = [] if maps is None else _inputs.by_name("maps", maps)
    companions = {name: _inputs.several(own, 2) for name, own in named}
    for name, own in companions.items():
        if len(own) != len(photographs):
            raise ValueError(f"maps[{name!r}] has {len(own)} images for {len(photographs)}")
    return [
        (
            _inputs.image("images", photograph),
            [(name, _inputs.image(name, own[index])) for name, own in companions.items()],
        )
        for index, photograph in enumerate(photographs)
    ]


def render(
    texture: Texture | Path,
    size: Whole,
    *,
    offset: Whole = (0, 0),
    map: str = "color",
    method: Literal["hash", "permutation", "halton", "compact", "semi-stochastic"] | None = None,
    weights: Sequence[Image] | None = None,
    extent: Whole | None = None,
    seed: int = 0,
    output: Path | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> NDArray[Any]:
    """Any window of a texture, as (height, width[, channels]).

    Parameters
    ----------
    texture
        From `build`, or its folder.
    size, offset
        ``(width, height)`` in pixels, and the top left pixel. Adjacent windows join exactly.
    map
        The map to render.
    method
        How to lay the tiles, as for `bluetile.tiling`.
    weights, extent
        One image for each colour or photograph: the brighter, the more of it shows there. They
        cover ``extent`` tiles, by default those that are rendered.

    The other keywords are described in ``help(bluetile)``.
    """
    given = prepare(locals())
    del given["texture"]
    if isinstance(texture, Texture):
        return texture._native.render(given)
    native = Texture(texture)._native
    files = [pathlib.Path(texture, name) for name in native.file_names]
    if _inputs.is_path(output) and any(is_same_file(file, output) for file in files):
        raise ValueError("`output` is a file of `texture`, and would replace it")
    return native.render(given)
