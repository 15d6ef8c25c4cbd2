"""bluetile's sequences as engines of ``scipy.stats.qmc``. Only this module needs SciPy.

>>> from bluetile import qmc
>>> engine = qmc.Sobol(5, rng=7)
>>> first = engine.random(8)
>>> bool((engine.reset().fast_forward(4).random(4) == first[4:]).all())
True
"""

import operator
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from bluetile import _native

try:
    from scipy.stats.qmc import QMCEngine
except ModuleNotFoundError:
    raise ModuleNotFoundError("bluetile.qmc needs SciPy: pip install scipy") from None

__all__ = ["Art", "Sobol"]

_LENGTH = 2**32
# Python notices Ctrl-C between blocks of so many numbers, or of at least so many samples.
_BLOCK_NUMBERS, _LEAST_BLOCK = 2**20, 2**10
_Engine = TypeVar("_Engine", bound="_Sequence")


class _Sequence(QMCEngine):
    """A sequence in which any sample is a function of its index, so skipping costs nothing."""

    _fill: ClassVar[Callable[[int, int, NDArray[np.float64]], None]]

    def __init__(self, d: int, *, rng: Any = None, seed: Any = None) -> None:
        if rng is not None and seed is not None:
            raise TypeError("`rng` and `seed` are two names for one argument; give one")
        rng = seed if rng is None else rng
        super().__init__(d=operator.index(d), rng=rng)
        is_seed = isinstance(rng, int | np.integer) and rng < 2**64
        self._seed = int(rng) if is_seed else int(self.rng.integers(2**32))
        # SciPy's qmc_quad makes further engines from these.
        self._init_quad = {"d": d}

    def _random(self, n: Any = 1, *, workers: Any = 1) -> NDArray[np.float64]:
        samples = np.empty((self._check_room(n), self.d))
        step = max(_BLOCK_NUMBERS // max(self.d, 1), _LEAST_BLOCK)
        for row in range(0, len(samples), step):
            type(self)._fill(self._seed, int(self.num_generated) + row, samples[row : row + step])
        return samples

    def fast_forward(self: _Engine, n: Any) -> _Engine:
        """Skips `n` samples at once."""
        self.num_generated += self._check_room(n)
        return self

    def _check_room(self, n: Any) -> int:
        count, room = operator.index(n), _LENGTH - self.num_generated
        if not 0 <= count <= room:
            raise ValueError(f"`n` must be from 0 to the {room} samples that are left, not {n}")
        return count


class Sobol(_Sequence):
    """Owen-scrambled Sobol samples in `d` dimensions (Burley 2020), up to 2³² of them.

    Each group of four dimensions is a Sobol sequence of its own, shuffled against the others. With
    a whole number as `rng` or `seed`, the samples are those of ``bluetile.sample(method="sobol")``
    for that seed. A NumPy generator or None picks a seed.
    """

    _fill = _native.sobol_samples

    def random_base2(self, m: int) -> NDArray[np.float64]:
        """The next ``2**m`` samples. Such counts have the best balance."""
        return self.random(2 ** operator.index(m))


class Art(_Sequence):
    """The progressive blue-noise sequence of adaptive regular tiles (Ahmed et al. 2017).

    It has two dimensions, and every prefix is well spread. With a whole number as `rng` or `seed`,
    the samples are those of ``bluetile.sample(method="art")`` for that seed.
    """

    _fill = _native.art_samples

    def __init__(self, d: int = 2, *, rng: Any = None, seed: Any = None) -> None:
        if d != 2:
            raise ValueError(f"this sequence has 2 dimensions, not {d}; Sobol has any number")
        super().__init__(d, rng=rng, seed=seed)
