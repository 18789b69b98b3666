"""Runs leidenalg's temporal partition with modularity, at each of several couplings.

The arguments are the file of edges (32-bit triples: two nodes and a period, all from 0), the file to write, the number
of nodes, and the couplings. For each it writes, as doubles, the seconds of the fit alone and then all the labels.
"""

import sys
import time

import igraph
import leidenalg
import numpy


def main(edges: str, out: str, n: str, *couplings: str) -> None:
    rows = numpy.fromfile(edges, dtype=numpy.int32).reshape(-1, 3)
    graphs = [
        igraph.Graph(int(n), rows[rows[:, 2] == period, :2].tolist(), vertex_attrs={"id": list(range(int(n)))})
        for period in range(rows[:, 2].max() + 1)
    ]
    runs = []
    for coupling in couplings:
        started = time.perf_counter()
        # This class is modularity counted in edges, as the coupling is. ModularityVertexPartition divides it by their
        # number, so that any of these couplings would keep every node from changing.
        labels, _ = leidenalg.find_partition_temporal(
            graphs, leidenalg.RBConfigurationVertexPartition, interslice_weight=float(coupling), seed=1
        )
        runs += [[time.perf_counter() - started], numpy.concatenate(labels) + 1.0]
    numpy.concatenate(runs).tofile(out)


main(*sys.argv[1:])
