#!/bin/sh
# Installs the current NetworKit, graph-tool, Infomap, leidenalg, R and igraph from conda-forge into .build/peers, for the
# benchmarks.
set -eu
[ ! -e .build/peers/bin/infomap ] || exit 0
if ! command -v micromamba >/dev/null; then
  echo "Without micromamba, the benchmarks skip the peers that it installs." >&2
  exit 0
fi
micromamba create --quiet --yes --prefix "$PWD/.build/peers" --channel conda-forge \
  networkit graph-tool-base infomap leidenalg r-base r-igraph
