"""The engines for SciPy."""

import pickle
import subprocess
import sys

import bluetile
import numpy as np
import pytest
from bluetile.qmc import Art, Sobol
from scipy.integrate import qmc_quad
from scipy.stats import qmc

ENGINES = pytest.mark.parametrize(
    ("engine", "keywords"),
    [(Sobol, {"method": "sobol", "dimensions": 7}), (Art, {"method": "art"})],
)


@ENGINES
def test_an_engine_gives_the_points_of_sample_in_any_steps(engine, keywords):
    expected = bluetile.sample(5000, seed=7, **keywords)
    engine = engine(expected.shape[1], rng=7)
    assert isinstance(engine, qmc.QMCEngine)
    np.testing.assert_array_equal(np.vstack([engine.random(n) for n in (1, 0, 4999)]), expected)
    assert engine.num_generated == 5000
    copied = pickle.loads(pickle.dumps(engine.reset().fast_forward(3000)))
    np.testing.assert_array_equal(copied.random(2000), expected[3000:])


@ENGINES
def test_a_generator_picks_a_seed_that_reset_keeps(engine, keywords):
    first, second = (engine(2, rng=np.random.default_rng(seed)) for seed in (1, 2))
    samples = first.random(16)
    assert not np.array_equal(samples, second.random(16))
    np.testing.assert_array_equal(first.reset().random(16), samples)


@ENGINES
def test_the_sequence_ends_after_two_to_the_32(engine, keywords):
    engine = engine(2, seed=1).fast_forward(2**32 - 2)
    last = engine.random(2)
    assert ((last >= 0) & (last < 1)).all() and not np.array_equal(*last)
    with pytest.raises(ValueError, match="0 samples that are left"):
        engine.random()


def test_scipy_s_own_tools_take_an_engine():
    result = qmc_quad(lambda x: np.prod(x, axis=0), [0] * 3, [2] * 3, qrng=Sobol(3, rng=1))
    assert result.integral == pytest.approx(8, rel=2e-3) and result.standard_error > 0
    normal = qmc.MultivariateNormalQMC([1, 2], engine=Sobol(2, rng=1)).random(1024)
    np.testing.assert_allclose(normal.mean(axis=0), [1, 2], atol=5e-3)
    assert sorted(Sobol(1, rng=1).integers(64, n=64).ravel()) == list(range(64))


def test_only_qmc_needs_scipy():
    program = """
import sys
sys.modules["scipy"] = None
import bluetile
print(len(bluetile.sample(5)))
import bluetile.qmc
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "5\n" and "bluetile.qmc needs SciPy" in done.stderr
