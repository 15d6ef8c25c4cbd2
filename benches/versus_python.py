"""Times the Python package beside what Python's users have today, and beside Rust.

Usage: versus_python.py MESH IN_MEMORY, where IN_MEMORY is a release build of the example of that
name. It needs the packages bluetile, scipy, point-cloud-utils and pointpats. Each time is the least
of a few runs, in seconds on the clock, and bluetile has one thread.
"""

import importlib
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import bluetile
import bluetile.qmc
import numpy as np

RUNS = 3


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    least, result = float("inf"), None
    for _ in range(RUNS):
        start = time.perf_counter()
        result = job()
        least = min(least, time.perf_counter() - start)
    return least, result


def show(job: str, ours: float, peer: str, theirs: float, remark: str = "") -> None:
    print(
        f"{job}: {ours:.3g} s; {peer} {theirs:.3g} s; {theirs / ours:.3g} times as fast. {remark}"
    )


def compare_points(job: str, ours: Callable[[], Any], peer: str, theirs: Callable[[], Any]) -> None:
    (own_time, own), (other_time, other) = timed(ours), timed(theirs)
    show(job, own_time, peer, other_time, f"{len(own):,} and {len(other):,} points")


def main() -> None:
    mesh_path, in_memory = sys.argv[1:]
    qmc, clouds, pointpats = map(
        importlib.import_module, ["scipy.stats.qmc", "point_cloud_utils", "pointpats"]
    )

    def poisson_disk() -> Any:
        return qmc.PoissonDisk(2, radius=0.01, rng=0).fill_space()

    def darts() -> Any:
        return bluetile.optimize(radius=0.01, method="darts", bounded=True, threads=1)

    def lookup() -> Any:
        return bluetile.sample(radius=0.01, method="aa", threads=1)

    compare_points("darts", darts, "SciPy's PoissonDisk", poisson_disk)
    compare_points("aa", lookup, "SciPy's PoissonDisk", poisson_disk)

    def sobol(engine: Any, d: int) -> Callable[[], Any]:
        return lambda: engine(d, rng=0).random(2**20)

    for d in (2, 16):
        own, other = sobol(bluetile.qmc.Sobol, d), sobol(qmc.Sobol, d)
        compare_points(f"qmc.Sobol in {d} dimensions", own, "SciPy's Sobol", other)

    mesh = clouds.load_mesh_vf(mesh_path)
    compare_points(
        "on a mesh",
        lambda: bluetile.optimize(10_000, mesh=mesh, threads=1),
        "point-cloud-utils",
        lambda: clouds.sample_mesh_poisson_disk(*mesh, 10_000)[0],
    )

    points, radii = np.random.default_rng(0).random((5000, 2)), np.linspace(0.002, 0.1, 50)
    ours, _ = timed(lambda: bluetile.analyze(points, measures=["ripley_k"], radii=radii, threads=1))
    theirs, _ = timed(lambda: pointpats.k(points, support=radii))
    show("K of 5,000 points", ours, "pointpats", theirs, "Only bluetile corrects for the edge")

    ours, _ = timed(lambda: bluetile.sample(10_000_000, threads=1))
    rust = subprocess.run([in_memory], check=True, capture_output=True).stdout
    show("ten million points", ours, "Rust", float(rust))


if __name__ == "__main__":
    main()
