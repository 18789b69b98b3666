#!/bin/sh
# `make check-install`: installs the package outside the checkout, once from the built tarball and
# once from the last commit through a git URL, and clusters a graph with each.
set -eu
root=$(pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
MAKEFLAGS="-j$(getconf _NPROCESSORS_ONLN)"
export MAKEFLAGS
cd "$work"
mkdir tarball git

quietly() {
  "$@" >log 2>&1 || { tail -n 40 log; exit 1; }
}

# The library is named, so that no other copy of the package can answer.
cluster_with() {
  Rscript -e '
    library(coterie, lib.loc = commandArgs(TRUE))
    set.seed(1)
    graph <- sample_blocks(rep(5000, 3), matrix(1, 3, 3) + diag(9, 3), mean_degree = 12)
    error <- misclustering(graph, cluster_auto(graph))
    writeLines(sprintf("From the %s install, %.2f%% of the nodes are wrong.", commandArgs(TRUE), 100 * error))
    stopifnot(error < 0.01)' "$1"
}

quietly sh "$root/tools/build-tarball.sh"
quietly R CMD INSTALL -l tarball coterie_*.tar.gz
cluster_with tarball

quietly Rscript -e '
  url <- paste0("file://", utils::URLencode(commandArgs(TRUE)))
  remotes::install_git(url, lib = normalizePath("git"), git = "external", dependencies = FALSE, force = TRUE)' "$root"
cluster_with git
