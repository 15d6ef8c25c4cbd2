"""Bad input raises ValueError or TypeError, in Python's words."""

import inspect
import re
import warnings
from pathlib import Path

import bluetile
import numpy as np
import pytest
from bluetile import analyze, dither, mask, optimize, pack, sample, stipple, synth, tiling

POINTS = np.random.default_rng(0).random((40, 2))
GREY = np.full((8, 8), 0.5)
ENDLESS = {"iterations": 4_000_000_000, "backend": "cpu", "time_limit": 60}
TRIANGLE = np.eye(3), [[0, 1, 2]]


@pytest.mark.parametrize(
    ("error", "words", "call"),
    [
        (ValueError, "`n` must be a whole number from 0", lambda: sample(-1)),
        (TypeError, "`n` must be a whole number from 0", lambda: sample(2.5)),
        (TypeError, "not 'many'", lambda: sample("many")),
        (TypeError, "`radius` must be a number, not True", lambda: sample(radius=True)),
        (ValueError, "at least 1", lambda: sample(0)),
        (ValueError, "limit", lambda: optimize(10**9)),
        (ValueError, "`radius` does not go with `n`", lambda: sample(5, radius=0.1)),
        (ValueError, "`method` must be one of 'ldbn', 'art'", lambda: sample(method="poisson")),
        (ValueError, '`tiling` is for `method="tiles"`', lambda: sample(tiling="hash")),
        (ValueError, "`window` must be 4 values", lambda: sample(window=(0, 1))),
        (ValueError, "`threads` must be from 1", lambda: sample(threads=0)),
        (TypeError, "`progress` must be a function", lambda: sample(progress=True)),
        (TypeError, "`bounded` must be True or False", lambda: optimize(9, bounded="no")),
        (ValueError, "`uv` needs `mesh`", lambda: optimize(9, uv=True)),
        (ValueError, "`output` must end in .csv", lambda: sample(output="points.xls")),
        (ValueError, "shape (N, 2) or (N, 3), not (2, 40)", lambda: analyze(POINTS.T)),
        (TypeError, "not an array of complex128", lambda: analyze(POINTS * 1j)),
        (ValueError, "points[1, 0] is not a finite", lambda: analyze([[0, 0], [np.nan, 1]])),
        (ValueError, "differ in length", lambda: optimize([[0, 0], [1]])),
        (ValueError, "masked", lambda: analyze(np.ma.masked_greater(POINTS, 0.9))),
        (ValueError, "`drop_outside`", lambda: analyze(POINTS, size=(0.5, 1))),
        (ValueError, "3 classes for 40 points", lambda: analyze(POINTS, labels=[1, 2, 3])),
        (ValueError, "faces[0, 2] is 3", lambda: optimize(9, mesh=(np.eye(3), [[0, 1, 3]]))),
        (ValueError, "no area", lambda: optimize(9, mesh=(np.zeros((3, 3)), [[0, 1, 2]]))),
        (ValueError, "cross", lambda: sample(region=[[0, 0], [2, 1], [2, 0], [0, 2]])),
        (ValueError, "from 0 for black to 1 for white", lambda: stipple(GREY * 255)),
        (ValueError, "1 to 4 channels", lambda: dither(np.zeros((4, 4, 5)))),
        (ValueError, "only 0 and 1", lambda: optimize(9, density=np.eye(3, dtype=int))),
        (ValueError, "row 0 is missing", lambda: analyze(POINTS, labels=[None] * 40)),
        (ValueError, "not ripley_l", lambda: synth(pcf=analyze(POINTS).ripley_l)),
        (ValueError, "for pictures", lambda: stipple(GREY, pixels=99, output="dots.csv")),
        (ValueError, "npy", lambda: optimize(POINTS, labels=[0] * 40, output="a.npy", **ENDLESS)),
        (ValueError, "give a target", lambda: synth(100)),
        (ValueError, "`colors`", lambda: tiling((4, 4))),
        (FileNotFoundError, "nowhere.png", lambda: stipple("nowhere.png")),
    ],
)
def test_a_refusal_names_the_cause(error, words, call):
    with pytest.raises(error, match=re.escape(words)):
        call()


FAIR_BUT_HUGE = 2**32
ODD_VALUES = [
    *(
        True,
        0,
        -1,
        1,
        FAIR_BUT_HUGE,
        2**70,
        0.5,
        1e300,
        float("nan"),
        float("inf"),
        "",
        "x",
        b"x",
        object(),
    ),
    *([], (0, 0), (-1, 2**31), (1, 1, 0, 0), [[]], [None], {}, {"type": "Point"}, ["x", "y"]),
    *(np.empty((0, 2)), np.zeros((1, 2)), np.zeros((3, 3)), np.ones((2, 2, 2, 2)), TRIANGLE),
]


@pytest.mark.parametrize(
    ("job", "usual"),
    [
        (sample, {"n": 9}),
        (optimize, {"points": POINTS, "iterations": 1, "time_limit": 1}),
        (optimize, {"n": 9, "mesh": TRIANGLE, "iterations": 1, "time_limit": 1}),
        (synth, {"n": 40, "example": POINTS, "iterations": 1, "time_limit": 1}),
        (synth, {"n": 40, "spectrum": "blue", "iterations": 1, "time_limit": 1}),
        (analyze, {"points": POINTS, "measures": ["ripley_k"]}),
        (stipple, {"image": GREY, "n": 9}),
        (dither, {"image": GREY}),
        (mask, {"size": (4, 4)}),
        (tiling, {"size": (4, 4), "colors": 2}),
        (pack, {"colors": 2}),
        (bluetile.points.convert, {"points": POINTS}),
        (bluetile.points.partition, {"points": POINTS, "parts": 2}),
        (bluetile.texture.build, {"images": POINTS.repeat(20, 1), "tile": 8, "set": "compact"}),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_no_value_of_any_argument_panics(job, usual):
    refused = 0
    for name in inspect.signature(job).parameters:
        for value in ODD_VALUES:
            if job is sample and name == "n" and value is FAIR_BUT_HUGE:
                continue
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", bluetile.ShortfallWarning)
                    job(**usual | {name: value})
            except (ValueError, TypeError, OSError) as error:
                assert " --" not in str(error), (name, value)
                assert "failed to extract" not in str(error), (name, value)
                refused += 1
    assert refused > len(ODD_VALUES)


def test_an_array_too_large_for_the_machine_is_a_memory_error():
    with pytest.raises(MemoryError):
        sample(2**32, dimensions=2**16)


def test_no_output_replaces_an_input(ramp, trees, photo):
    bluetile.texture.build(photo, colors=2, tile=16, output="texture")
    Path("link.png").symlink_to("ramp.png")
    files = {path: path.read_bytes() for path in Path().rglob("*.*")}
    for call in [
        lambda: stipple("ramp.png", output="link.png"),
        lambda: synth(99, example=["trees.csv"], output="trees.csv"),
        lambda: bluetile.points.rank("trees.csv", output="trees.csv"),
        lambda: analyze(POINTS, density="ramp.png", report="ramp.png"),
        lambda: bluetile.texture.render("texture", (9, 9), output="texture/color.png"),
    ]:
        with pytest.raises(ValueError, match="would replace it"):
            call()
    assert files == {path: path.read_bytes() for path in Path().rglob("*.*")}
