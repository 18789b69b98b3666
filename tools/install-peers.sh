#!/bin/sh
# Installs the current NetworKit, graph-tool, Infomap, leidenalg, R, igraph and Seurat from conda-forge into .build/peers,
# for the benchmarks. cdlib goes into .build/cdlib, so that its many dependencies hold none of those back.
set -eu
[ ! -e .build/peers/bin/infomap ] || [ ! -e .build/cdlib/bin/python ] || exit 0
if ! command -v micromamba >/dev/null; then
  echo "Without micromamba, the benchmarks skip the peers that it installs." >&2
  exit 0
fi
[ -e .build/peers/bin/infomap ] || micromamba create --quiet --yes --prefix "$PWD/.build/peers" --channel conda-forge \
  networkit graph-tool-base infomap leidenalg r-base r-igraph r-seurat
[ -e .build/cdlib/bin/python ] || micromamba create --quiet --yes --prefix "$PWD/.build/cdlib" --channel conda-forge cdlib
