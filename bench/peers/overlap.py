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

SETTINGS: dict[str, list[dict[str, float]]] = {
    "slpa": [{"r": r} for r in (0.05, 0.1, 0.3, 0.45)],
    "lpanni": [{"threshold": threshold} for threshold in (0.01, 0.1)],
    "lfm": [{"alpha": alpha} for alpha in (0.8, 1.0, 1.3)],
    "demon": [{"epsilon": epsilon} for epsilon in (0.1, 0.25, 0.5)],
    "angel": [{"threshold": threshold} for threshold in (0.3, 0.6, 0.9)],
    "kclique": [{"k": k} for k in (3, 4, 6)],
    "core_expansion": [{}],
    "percomvc": [{}],
    "coach": [{}],
    "dpclus": [{}],
    "ipca": [{}],
    "graph_entropy": [{}],
}


def out_of_time(*_: Any) -> None:
    raise TimeoutError


def main(edges: str, out: str, n: str, seconds: str) -> None:
    """Writes a row for each membership that each setting finds. A method that fails or takes longer is named."""
    graph = networkx.Graph(numpy.fromfile(edges, dtype=numpy.int32).reshape(-1, 2).tolist())
    graph.add_nodes_from(range(int(n)))
    signal.signal(signal.SIGALRM, out_of_time)
    with open(out, "w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["method", "seconds", "node", "cluster"])
        for method, settings in SETTINGS.items():
            for setting in settings:
                name = " ".join([method, *(f"{key}={value}" for key, value in setting.items())])
                random.seed(1)
                numpy.random.seed(1)
                started = time.perf_counter()
                signal.alarm(int(seconds))
                try:
                    found = getattr(algorithms, method)(graph.copy(), **setting).communities
                except Exception as error:
                    rows.writerow([f"{method} ({type(error).__name__})", "", "", ""])
                    break
                finally:
                    signal.alarm(0)
                taken = time.perf_counter() - started
                for cluster, members in enumerate(found):
                    rows.writerows([name, taken, int(node) + 1, cluster] for node in members)


main(*sys.argv[1:])
