"""The same settings give the command's numbers."""

import json
from pathlib import Path

import bluetile
import numpy as np
import pytest


def flags(keywords):
    def flag(name, value):
        joint = "x" if name in ("size", "screen", "extent") else ","
        text = joint.join(map(str, value)) if isinstance(value, tuple | list) else value
        name = "-n" if name == "n" else "--" + name.replace("_", "-")
        return name if value is True else f"{name}={text}"

    return " ".join(flag(name, value) for name, value in keywords.items())


def cases(*keywords):
    return pytest.mark.parametrize("keywords", keywords, ids=flags)


@cases(
    {},
    {"n": 4096, "method": "aa", "seed": 7},
    {"n": 100_000, "size": (16, 9), "seed": 2**40},
    {"radius": 2.5, "window": (-100, 0, 100, 50)},
    {"spacing": 0.05, "method": "tiles", "tiling": "halton"},
    {"n": 500, "profile": "step"},
    {"n": 500, "method": "art"},
    {"n": 64, "method": "sobol", "dimensions": 7},
    {"n": 300, "region": "field.wkt"},
    {"n": 300, "density": "ramp.png", "region": "field.wkt"},
    {"radius": 1, "size": (40, 40), "density": "ramp.png", "density_window": (0, 0, 30, 30)},
)
def test_sample(command, field, ramp, keywords):
    command.assert_gives(f"sample {flags(keywords)}", bluetile.sample(**keywords))


def test_layers_and_ids(command, ramp):
    layers = {"tree": 1, "grass": 7}
    points = bluetile.sample(spacing=1, size=(40, 40), density=ramp, layers=layers, ids=True)
    line = "sample --spacing 1 --size 40x40 --density ramp.png --layers tree=1,grass=7 --ids"
    command.assert_gives(line, points)


def test_samples_for_a_renderer(command):
    command("sample --screen 12x5 -n 4 --dimensions 6 -o screen.npy")
    screen = bluetile.sample(4, screen=(12, 5), dimensions=6)
    np.testing.assert_array_equal(screen, np.load("screen.npy"), strict=True)

    pixels = np.random.default_rng(0).integers(128, 135, (4, 7, 4), dtype=np.uint8)
    header = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 4 +X 7\n"
    Path("sky.hdr").write_bytes(header + pixels.tobytes())
    lights = bluetile.sample(50, environment="sky.hdr")
    command.assert_gives("sample --environment sky.hdr -n 50", lights)


@cases(
    {"n": 300},
    {"n": 200, "method": "fpo", "bounded": True, "conflict_radius": 0.8, "search": "global"},
    {"n": 200, "method": "push-pull", "coverage_radius": 0.7, "capacity": 0.05},
    {"n": 200, "method": "ccvt", "iterations": 5, "density": "ramp.png", "seed": 3},
    {"n": 200, "disallow": "ramp.png"},
    {"method": "darts", "radius": 2.5, "size": (60, 40)},
    {"method": "darts", "radius": 2.5, "n": 200, "size": (60, 60), "density": "ramp.png"},
    {"n": 200, "region": "field.wkt"},
    {"n": 200, "mesh": "pyramid.obj", "barycentric": True, "uv": True},
    {"n": 200, "sphere": 2.0},
    {"n": 200, "dimensions": 3, "depth": 0.5},
)
def test_optimize(command, ramp, field, pyramid, keywords):
    command.assert_gives(f"optimize {flags(keywords)}", bluetile.optimize(**keywords))


def test_arrays_and_objects_stand_for_files(command, ramp, field, pyramid, trees):
    optimize = bluetile.optimize
    command.assert_gives("optimize -n 99 --density ramp.png", optimize(99, density=ramp))
    command.assert_gives("optimize -n 99 --region field.wkt", optimize(99, region=field))
    command.assert_gives("optimize -n 99 --mesh pyramid.obj", optimize(99, mesh=pyramid[:2]))
    textured = optimize(99, mesh=pyramid, density=ramp)
    command.assert_gives("optimize -n 99 --mesh pyramid.obj --density ramp.png", textured)
    grown = optimize(trees[0], 400, labels=trees[1], fixed=True)
    command.assert_gives("optimize trees.csv -n 400 --fixed", grown)
    wood = optimize(method="darts", classes={"oak": (0.1, 20), "shrub": 0.04})
    command.assert_gives("optimize --method darts --classes oak:0.1:20,shrub:0.04", wood)


@cases(
    {"n": 256, "spectrum": "green:frequency=0.3"},
    {"n": 256, "spectrum": "step", "density": "ramp.png", "reach": 4},
    {"n": 400, "example": "trees.csv", "example_window": (0, 0, 1, 1), "range": 3, "even": True},
    {"n": 400, "example": "trees.csv", "start": "trees.csv", "fixed": 100},
    {"n": 300, "example": "trees.csv", "region": "field.wkt", "seed": 1},
)
@pytest.mark.filterwarnings("ignore::bluetile.ShortfallWarning")
def test_synth(command, ramp, field, trees, keywords):
    command.assert_gives(f"synth {flags(keywords)}", bluetile.synth(**keywords))


def test_synth_takes_arrays_and_the_curves_of_an_analysis(command, trees):
    example = bluetile.Points(trees[0], {"class": trees[1]})
    command.assert_gives("synth --example trees.csv -n 400", bluetile.synth(400, example=example))

    blue = bluetile.optimize(400, output="blue.csv")
    command("analyze blue.csv --torus --curves curves")
    again = bluetile.synth(400, pcf=bluetile.analyze(blue, torus=True).pcf)
    command.assert_gives("synth --pcf curves/pcf.csv -n 400", again)

    knots = [[0, 0], [0.5, 0], [0.55, 1], [2, 1]]
    np.savetxt("spectrum.txt", knots)
    command.assert_gives(
        "synth --spectrum spectrum.txt -n 256", bluetile.synth(256, spectrum=knots)
    )


def test_points(command, trees):
    points = bluetile.points
    labelled = points.convert("trees.csv")
    command.assert_gives("points convert trees.csv --flip-y", points.convert(labelled, flip_y=True))
    command.assert_gives("points rank trees.csv --bounded", points.rank(labelled, bounded=True))
    command.assert_gives("points latinize trees.csv --seed 4", points.latinize(labelled, seed=4))
    parts = points.partition(labelled, 3)
    command.assert_gives("points partition trees.csv --parts 3 --keep", parts)


@cases(
    {"torus": True},
    {"size": (1, 2), "radii": (0.02, 0.1), "unit": "mm", "kernel": 0.3, "max_frequency": 3},
    {"window": (0, 0, 0.5, 1), "drop_outside": True, "measures": ("class_ripley_k",)},
    {"envelope": 19, "seed": 5},
    {"density": "ramp.png", "measures": ("ripley_k", "mean_distance")},
    {"integrand": "ramp.png", "measures": ("integration_error",)},
)
def test_analyze(command, ramp, trees, keywords):
    theirs = json.loads(command(f"analyze trees.csv --json {flags(keywords)}"))
    analysis = bluetile.analyze(trees[0], labels=trees[1], **keywords)
    ours = analysis.to_dict()
    assert len(ours.pop("notes")) == len(theirs.pop("notes"))
    assert ours == theirs
    assert analysis.mean_distance == theirs["mean_distance"]
    assert theirs.keys() <= bluetile.Measures.__annotations__.keys()


def test_an_analysis_has_arrays_for_its_curves(command, trees):
    theirs = json.loads(command("analyze trees.csv --json --envelope 19"))
    analysis = bluetile.analyze("trees.csv", envelope=19)
    assert analysis.ripley_k.x.tolist() == theirs["ripley_k"]["r"]
    assert analysis.radial_power.value.tolist() == theirs["radial_power"]["value"]
    pair = theirs["class_ripley_k"][1]
    assert analysis.class_ripley_k[tuple(pair["classes"])].value.tolist() == pair["value"]
    assert analysis.envelopes.ripley_l.high.tolist() == theirs["envelopes"]["ripley_l"]["high"]
    assert str(analysis) == command("analyze trees.csv --envelope 19")


@cases(
    {"n": 500},
    {"n": 500, "method": "gaussian", "gamma": 1.5, "cutoff": 0.9, "iterations": 5},
    {"n": 500, "grow": 2, "invert": True, "linear": True},
    {"n": 500, "pens": ("cyan", "black"), "plotter": True},
)
def test_stipple(command, photo, keywords):
    command.assert_gives(
        f"stipple photo.png {flags(keywords)}", bluetile.stipple(photo, **keywords)
    )


def test_files_are_the_commands(command, photo):
    pen = {"width": 60, "dot_size": 1, "plotter": True}
    for name, write, line in [
        ("plot.svg", lambda to: bluetile.stipple(photo, output=to, **pen), "stipple photo.png"),
        ("points.png", lambda to: bluetile.sample(99, output=to), "sample -n 99"),
        ("image.h", lambda to: bluetile.dither(photo, output=to), "dither photo.png"),
        ("packing.json", lambda to: bluetile.pack(3, output=to), "pack --colors 3"),
    ]:
        write(name)
        more = "--width 60mm --dot-size 1mm --plotter" if name == "plot.svg" else ""
        command(f"{line} {more} -o command-{name}")
        assert Path(name).read_bytes() == Path(f"command-{name}").read_bytes()


@cases(
    {"size": (70, 40)},
    {"size": (70, 40), "offset": (-5, 9), "profile": "small", "channels": 3, "seed": 2},
    {"seamless": True},
)
def test_mask(command, keywords):
    theirs = command.image(f"mask {flags(keywords)}")
    np.testing.assert_array_equal(bluetile.mask(**keywords), theirs, strict=True)


@cases(
    {"levels": 4},
    {"levels": 3, "gray": True, "linear": True, "offset": (3, 4)},
    {"levels": (2, 4, 8), "seed": 1},
    {"palette": ("000000", "ffffff", "ff0000")},
)
def test_dither(command, photo, keywords):
    from PIL import Image

    command(f"dither photo.png {flags(keywords)} -o few.png")
    ours = bluetile.dither(photo, **keywords)
    theirs = Image.open("few.png").convert("L" if ours.ndim == 2 else "RGB")
    np.testing.assert_array_equal(ours, np.asarray(theirs), strict=True)


def test_codes_are_places_in_the_palette(photo):
    palette = np.array([[0, 0, 0], [255, 255, 255], [255, 0, 0]])
    codes = bluetile.dither(photo, palette=palette, codes=True)
    np.testing.assert_array_equal(palette[codes], bluetile.dither(photo, palette=palette))


def test_tilings_and_packings(command, ramp):
    def corners(line):
        return json.loads(command(line))["corners"]

    tiling = bluetile.tiling((9, 5), colors=4, method="halton", origin=(-3, 2), seed=1)
    line = "tiling --size 9x5 --colors 4 --method halton --origin -3,2 --seed 1"
    assert tiling.tolist() == corners(line)
    pruned = bluetile.tiling((9, 5), colors=3, exclude=[(0, 2)])
    assert pruned.tolist() == corners("tiling --size 9x5 --colors 3 --exclude 0,2")
    command("dither ramp.png -o speckles.png")
    weighted = bluetile.tiling((9, 5), weights=[ramp, "speckles.png"])
    assert weighted.tolist() == corners("tiling --size 9x5 --weights ramp.png speckles.png")

    packing = bluetile.pack(3, set="compact", search=True, seed=2, output="packing.json")
    assert packing.tolist() == corners("pack --colors 3 --set compact --search --seed 2")
    laid = bluetile.tiling((9, 5), tiles=packing)
    assert laid.tolist() == corners("tiling --size 9x5 --tiles packing.json")
    assert bluetile.pack(2, count=True) == int(command("pack --colors 2 --count"))


def test_textures(command, photo):
    command("texture build photo.png --colors 2 --tile 16 --map twin=photo.png --feather 2 -o own")
    texture = bluetile.texture.build(photo, colors=2, tile=16, maps={"twin": photo}, feather=2)
    theirs = command.image("texture render own --size 90x50 --offset -7,3 --map twin --seed 6")
    for source in (texture, "own"):
        ours = bluetile.texture.render(source, (90, 50), offset=(-7, 3), map="twin", seed=6)
        np.testing.assert_array_equal(ours, theirs, strict=True)
    texture.save("saved")
    assert Path("saved/color.png").read_bytes() == Path("own/color.png").read_bytes()
