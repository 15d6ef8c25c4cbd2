"""Computes the chunks of one endless forest on a Dask cluster, and checks them against one run.

The cluster here is local. To use other machines, give `Client` the address of their scheduler.
"""

import bluetile
import numpy as np
from dask.distributed import Client
from numpy.typing import NDArray

CHUNK_METRES = 250
CHUNKS_PER_SIDE = 8


def trees(window: tuple[int, int, int, int]) -> bluetile.Points:
    """No two trees are within 2.5 m, whichever windows they came from."""
    return bluetile.sample(radius=2.5, window=window, method="aa", seed=7, threads=1)


def in_order(points: NDArray[np.float64]) -> NDArray[np.float64]:
    return points[np.lexsort(points.T)]


def main() -> None:
    side = CHUNK_METRES * CHUNKS_PER_SIDE
    starts = range(0, side, CHUNK_METRES)
    windows = [(x, y, x + CHUNK_METRES, y + CHUNK_METRES) for x in starts for y in starts]
    with Client(n_workers=2, dashboard_address=None) as client:  # type: ignore[no-untyped-call]
        chunks = client.gather(client.map(trees, windows))

    forest = np.concatenate(chunks)
    if not np.array_equal(in_order(forest), in_order(trees((0, 0, side, side)))):
        raise SystemExit("the chunks differ from the single run")
    print(f"{len(forest):,} trees in {len(chunks)} chunks are those of the single run")


if __name__ == "__main__":
    main()
