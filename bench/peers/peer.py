"""Runs NetworKit's PLM or graph-tool's planted partition. See bench/peers.R for the arguments."""

import sys
import time
from typing import Callable, Sequence

import numpy

Fit = Callable[[int], Sequence[int]]


def plm(ends: numpy.ndarray, n: int) -> Fit:
    import networkit

    networkit.setNumberOfThreads(2)
    graph = networkit.Graph(n)
    graph.addEdges((ends[:, 0].astype(numpy.uint64), ends[:, 1].astype(numpy.uint64)))

    def fit(seed: int) -> Sequence[int]:
        networkit.setSeed(seed, True)
        return networkit.community.PLM(graph).run().getPartition().getVector()

    return fit


def graph_tool(ends: numpy.ndarray, n: int) -> Fit:
    import graph_tool as tool
    import graph_tool.draw  # without cairo, its inference module loads only after this
    from graph_tool import inference

    tool.openmp_set_num_threads(2)
    graph = tool.Graph(directed=False)
    graph.add_vertex(n)
    graph.add_edge_list(ends)

    def fit(seed: int) -> Sequence[int]:
        tool.seed_rng(seed)
        numpy.random.seed(seed)
        state = inference.minimize_blockmodel_dl(graph, state=inference.PPBlockState)
        return state.get_blocks().a

    return fit


def main(edges: str, out: str, n: str, seeds: str, peer: str) -> None:
    ends = numpy.fromfile(edges, dtype=numpy.int32).reshape(-1, 2)
    fit = {"plm": plm, "graph_tool": graph_tool}[peer](ends, int(n))
    runs = []
    for seed in range(1, int(seeds) + 1):
        started = time.perf_counter()
        labels = fit(seed)
        runs += [[time.perf_counter() - started], numpy.asarray(labels, dtype=float) + 1]
    numpy.concatenate(runs).tofile(out)


main(*sys.argv[1:])
