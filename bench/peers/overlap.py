"""Runs cdlib's methods for overlapping communities, each at several settings. See bench/overlap.R."""

import csv
import random
import signal
import sys
import time
from typing import Any

import networkx
import numpy
from cdlib import algorithms

# Clique percolation is left out: on each of the real networks it ran out of time.
SETTINGS: dict[str, list[dict[str, float]]] = {
    "slpa": [{"r": r} for r in (0.05, 0.1, 0.3, 0.45)],
    "lpanni": [{"threshold": threshold} for threshold in (0.01, 0.1)],
    "lfm": [{"alpha": alpha} for alpha in (0.8, 1.0, 1.3)],
    "demon": [{"epsilon": epsilon} for epsilon in (0.1, 0.25, 0.5)],
    "angel": [{"threshold": threshold} for threshold in (0.3, 0.6, 0.9)],
    "core_expansion": [{}],
    "coach": [{}],
    "dpclus": [{}],
    "ipca": [{}],
    "graph_entropy": [{}],
}


def out_of_time(*_: Any) -> None:
    raise TimeoutError


def main(edges: str, out: str, seconds: str) -> None:
    """Writes a row for each membership that each setting finds. A setting that fails or takes longer is named."""
    # It has no isolated nodes, at which LPANNI fails.
    graph = networkx.Graph(numpy.fromfile(edges, dtype=numpy.int32).reshape(-1, 2).tolist())
    signal.signal(signal.SIGPROF, out_of_time)
    with open(out, "w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["method", "seconds", "node", "cluster"])
        for method, settings in SETTINGS.items():
            for setting in settings:
                name = " ".join([method, *(f"{key}={value}" for key, value in setting.items())])
                random.seed(1)
                numpy.random.seed(1)
                started = time.perf_counter()
                signal.setitimer(signal.ITIMER_PROF, float(seconds))
                try:
                    found = getattr(algorithms, method)(graph.copy(), **setting).communities
                except Exception as error:
                    rows.writerow([f"{name} ({type(error).__name__})", "", "", ""])
                    continue
                finally:
                    signal.setitimer(signal.ITIMER_PROF, 0)
                taken = time.perf_counter() - started
                for cluster, members in enumerate(found):
                    rows.writerows([name, taken, int(node) + 1, cluster] for node in members)


main(*sys.argv[1:])
