"""Times 199 simulations of L beside spatstat's `envelope`, in CPU seconds.

Usage: versus_spatstat.py BLUETILE POINTS.csv OUTLINE.geojson. It needs Rscript with
spatstat.explore, a table with the columns x and y, and one planar Polygon. Both programs use the
translation correction, the same radii and as many points in each simulation. bluetile's time is
that of the whole command, and spatstat's that of the one call.
"""

import itertools
import json
import resource
import statistics
import subprocess
import sys
from pathlib import Path

RUNS = 5
SIMULATIONS = 199

SCRIPT = """
suppressMessages(library(spatstat.explore))
table <- read.csv(commandArgs(TRUE)[1])
points <- ppp(table$x, table$y, window = owin(poly = list({rings})))
time <- system.time(envelope(points, Lest, nsim = {simulations}, r = c(0, {radii}),
                             correction = "translate", fix.n = TRUE, verbose = FALSE))
cat(time[["user.self"]] + time[["sys.self"]])
"""


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def ring_in_r(ring: list[list[float]], is_hole: bool) -> str:
    """spatstat wants an open ring, counter-clockwise unless it is a hole."""
    area = sum(a[0] * b[1] - a[1] * b[0] for a, b in itertools.pairwise(ring))
    corners = ring[:-1] if (area < 0) == is_hole else ring[:0:-1]
    x, y = (", ".join(str(corner[axis]) for corner in corners) for axis in (0, 1))
    return f"list(x = c({x}), y = c({y}))"


def main() -> None:
    command, points, outline = sys.argv[1:4]
    arguments = [command, "analyze", points, "--region", outline, "--coordinates", "planar"]
    arguments += ["--measures", "ripley_l", "--envelope", str(SIMULATIONS), "--json"]
    ours = []
    for _ in range(RUNS):
        start = children_seconds()
        printed = subprocess.run(arguments, check=True, capture_output=True).stdout
        ours.append(children_seconds() - start)
    rings = json.loads(Path(outline).read_text())["coordinates"]
    script = SCRIPT.format(
        rings=", ".join(ring_in_r(ring, number > 0) for number, ring in enumerate(rings)),
        simulations=SIMULATIONS,
        radii=",\n".join(map(str, json.loads(printed)["ripley_l"]["r"])),
    )
    in_r = ["Rscript", "-", points]
    other = float(subprocess.check_output(in_r, input=script, text=True))
    own = statistics.median(ours)
    print(f"bluetile {own:.3f} s, spatstat {other:.3f} s: {other / own:.1f} times as fast")


if __name__ == "__main__":
    main()
