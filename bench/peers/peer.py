"""Runs NetworKit's PLM, Infomap or graph-tool's models. See bench/peers.R for the arguments."""

import sys
import time
from typing import Any, Callable, NamedTuple, Sequence

import numpy


class Peer(NamedTuple):
    """Only `fit` is timed. It gets what `prepare` makes of the seed."""

    fit: Callable[[Any], Sequence[int]]
    prepare: Callable[[int], Any] = int


def plm(ends: numpy.ndarray, n: int) -> Peer:
    import networkit

    networkit.setNumberOfThreads(2)
    graph = networkit.Graph(n)
    graph.addEdges((ends[:, 0].astype(numpy.uint64), ends[:, 1].astype(numpy.uint64)))

    def fit(seed: int) -> Sequence[int]:
        networkit.setSeed(seed, True)
        return networkit.community.PLM(graph).run().getPartition().getVector()

    return Peer(fit)


def infomap(ends: numpy.ndarray, n: int) -> Peer:
    """The two-level map equation, with one trial."""
    import infomap as package

    links = ends.tolist()

    def prepare(seed: int) -> Any:
        model = package.Infomap(two_level=True, silent=True, seed=seed)
        model.add_nodes(range(n))
        model.add_links(links)
        return model

    def fit(model: Any) -> Sequence[int]:
        model.run()
        modules = model.get_modules()
        return [modules[node] for node in range(n)]

    return Peer(fit, prepare)


def load_graph_tool(ends: numpy.ndarray, n: int) -> tuple[Any, Any, Any]:
    import graph_tool as tool
    import graph_tool.draw  # without cairo, its inference module loads only after this
    from graph_tool import inference

    tool.openmp_set_num_threads(2)
    graph = tool.Graph(directed=False)
    graph.add_vertex(n)
    graph.add_edge_list(ends)
    return tool, inference, graph


def graph_tool(ends: numpy.ndarray, n: int, blocks: bool = False) -> Peer:
    """The planted partition, or the flat block model with the uniform prior on degrees."""
    tool, inference, graph = load_graph_tool(ends, n)
    if blocks:
        tool.openmp_set_num_threads(1)  # on graphs of this size, a second thread slows it
    uniform = {"multilevel_mcmc_args": {"entropy_args": {"degree_dl_kind": "uniform"}}}
    options = uniform if blocks else {"state": inference.PPBlockState}

    def fit(seed: int) -> Sequence[int]:
        tool.seed_rng(seed)
        numpy.random.seed(seed)
        return inference.minimize_blockmodel_dl(graph, **options).get_blocks().a

    return Peer(fit)


def score_blocks(ends: numpy.ndarray, n: int, labels: numpy.ndarray) -> list[float]:
    """The evidence of each row of labels, as graph-tool itself computes it."""
    _, inference, graph = load_graph_tool(ends, n)

    def length(row: numpy.ndarray) -> float:
        blocks = graph.new_vp("int", vals=numpy.unique(row, return_inverse=True)[1])
        return inference.BlockState(graph, b=blocks).entropy(degree_dl_kind="uniform")

    return [length(numpy.zeros(n)) - length(row) for row in labels]


def main(edges: str, out: str, n: str, seeds: str, peer: str) -> None:
    ends = numpy.fromfile(edges, dtype=numpy.int32).reshape(-1, 2)
    if peer == "graph_tool_score":
        labels = numpy.fromfile(edges + ".labels", dtype=numpy.int32).reshape(-1, int(n))
        numpy.array(score_blocks(ends, int(n), labels)).tofile(out)
        return
    if peer.startswith("graph_tool"):
        fit, prepare = graph_tool(ends, int(n), peer == "graph_tool_blocks")
    else:
        fit, prepare = {"plm": plm, "infomap": infomap}[peer](ends, int(n))
    runs = []
    for seed in range(1, int(seeds) + 1):
        prepared = prepare(seed)
        started = time.perf_counter()
        labels = fit(prepared)
        runs += [[time.perf_counter() - started], numpy.asarray(labels, dtype=float) + 1]
    numpy.concatenate(runs).tofile(out)


main(*sys.argv[1:])
