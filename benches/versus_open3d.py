"""Times points on a mesh beside Open3D's sample elimination, in CPU seconds.

Usage: versus_open3d.py BLUETILE MESH [COUNT]. It needs the packages open3d-cpu and numpy.
bluetile's time is that of the whole command, and Open3D's that of the one call.
"""

import importlib
import os
import resource
import statistics
import subprocess
import sys
import time

RUNS = 5


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    command, path = sys.argv[1:3]
    count = int(sys.argv[3]) if len(sys.argv) > 3 else 10_000
    # Threads that wait for each other would count against Open3D.
    os.environ["OMP_NUM_THREADS"] = "1"
    mesh = importlib.import_module("open3d").io.read_triangle_mesh(path)
    ours, theirs = [], []
    for _ in range(RUNS):
        start = children_seconds()
        arguments = [command, "optimize", "--mesh", path, "-n", str(count)]
        subprocess.run(arguments, check=True, stdout=subprocess.DEVNULL)
        ours.append(children_seconds() - start)
        start = time.process_time()
        mesh.sample_points_poisson_disk(count)
        theirs.append(time.process_time() - start)
    own, other = statistics.median(ours), statistics.median(theirs)
    print(f"bluetile {own:.3f} s, Open3D {other:.3f} s: {other / own:.1f} times as fast")


if __name__ == "__main__":
    main()
