"""Writes the subjects of the README's pictures into the current folder: balls.pgm, pebbles.ppm and
knot.obj."""

import math
import random
from collections.abc import Callable, Sequence
from pathlib import Path

Vector = Sequence[float]


def dot(a: Vector, b: Vector) -> float:
    return sum(p * q for p, q in zip(a, b, strict=True))


def along(start: Vector, direction: Vector, length: float) -> Vector:
    return [p + length * d for p, d in zip(start, direction, strict=True)]


def unit(vector: Vector) -> Vector:
    return [c / math.sqrt(dot(vector, vector)) for c in vector]


def cross(a: Vector, b: Vector) -> Vector:
    return [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]


def write_image(name: str, side: int, shade: Callable[[float, float], Vector]) -> None:
    """`shade` gives one channel or three, from 0 to 1, at a place in the unit square."""
    pixels = [shade(x / side, y / side) for y in range(side) for x in range(side)]
    header = f"P{5 if len(pixels[0]) == 1 else 6} {side} {side} 255\n"
    levels = bytes(round(255 * min(max(c, 0), 1)) for pixel in pixels for c in pixel)
    Path(name).write_bytes(header.encode() + levels)


def balls(x: float, y: float) -> Vector:
    """Two matte balls and their shadows."""
    light, shadow = unit([-0.5, -0.6, 0.62]), 0.0
    for cx, cy, radius in [(0.76, 0.71, 0.17), (0.40, 0.43, 0.33)]:
        u, v = (x - cx) / radius, (y - cy) / radius
        if u * u + v * v < 1:
            lit = max(dot([u, v, math.sqrt(1 - u * u - v * v)], light), 0)
            return [0.12 + 0.83 * lit + 0.2 * max(v, 0) ** 3]
        shadow += 0.7 * math.exp(-1.8 * (u - 0.2) ** 2 - 16 * (v - 0.95) ** 2)
    return [1.02 - shadow]


def pebbles() -> Callable[[float, float], Vector]:
    """Rounded stones of a few colours, with dark gaps."""
    draw, cells = random.Random(1), 24
    tints = [(0.78, 0.72, 0.62), (0.58, 0.58, 0.6), (0.72, 0.55, 0.42), (0.85, 0.83, 0.78)]
    stones = {
        (i, j): (i + draw.uniform(0.1, 0.9), j + draw.uniform(0.1, 0.9), draw.choice(tints))
        for i in range(-1, cells + 1)
        for j in range(-1, cells + 1)
    }

    def shade(x: float, y: float) -> Vector:
        x, y = x * cells, y * cells
        near = [stones[int(x) + i, int(y) + j] for i in (-1, 0, 1) for j in (-1, 0, 1)]
        ranked = sorted((math.hypot(sx - x, sy - y), sx, sy, tint) for sx, sy, tint in near)
        (first, sx, sy, tint), second = ranked[0], ranked[1][0]
        light = min(0.25 + 4 * (second - first), 1) * (0.95 + 0.25 * (sx - x + sy - y))
        return [c * light + draw.uniform(-0.02, 0.02) for c in tint]

    return shade


def write_knot(name: str, rings: int = 240, sides: int = 32) -> None:
    """A tube around a trefoil."""

    def centre(t: float) -> Vector:
        x, y = math.sin(t) + 2 * math.sin(2 * t), math.cos(t) - 2 * math.cos(2 * t)
        return [x, y, -math.sin(3 * t)]

    lines = []
    for ring in range(rings):
        t = math.tau * ring / rings
        tangent = unit(along(centre(t + 1e-4), centre(t), -1))
        normal = unit(cross(tangent, [0, 0, 1]))
        for side in range(sides):
            angle = math.tau * side / sides
            place = along(centre(t), normal, 0.62 * math.cos(angle))
            place = along(place, cross(tangent, normal), 0.62 * math.sin(angle))
            lines.append("v " + " ".join(f"{c:.5f}" for c in place))
    for ring in range(rings):
        for side in range(sides):
            corners = [(ring, side), (ring, side + 1), (ring + 1, side + 1), (ring + 1, side)]
            lines.append(
                "f " + " ".join(str(r % rings * sides + s % sides + 1) for r, s in corners)
            )
    Path(name).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    write_image("balls.pgm", 256, balls)
    write_image("pebbles.ppm", 384, pebbles())
    write_knot("knot.obj")
