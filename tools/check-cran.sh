#!/bin/sh
# `make check-cran`: R CMD check --as-cran with the installed igraph, with CRAN's current igraph, and
# without the suggested packages. It fails on an error or a warning, and shows the notes and the longest steps' times.
set -eu
root=$(pwd)
work="$root/.build/cran"
MAKEFLAGS="-j$(getconf _NPROCESSORS_ONLN)"
export MAKEFLAGS
# CRAN has no real networks.
unset COTERIE_DATA
mkdir -p "$work/library"
cd "$work"

# Current igraph brings a current vctrs, under which an old dplyr or ggplot2 fails. So those move with it.
Rscript -e '
  if (identical(unname(getOption("repos")["CRAN"]), "@CRAN@")) chooseCRANmirror(ind = 1)
  .libPaths(c("library", .libPaths()))
  current <- available.packages()[, "Version"]
  outdated <- function() {
    wanted <- c("igraph", "dplyr", "tidyr", "tidygraph", "ggplot2")
    Filter(function(name) packageVersion(name) < current[[name]], wanted)
  }
  if (length(outdated()) > 0) install.packages(outdated(), lib = "library", quiet = TRUE)
  stopifnot(length(outdated()) == 0)'

rm -f coterie_*.tar.gz
sh "$root/tools/build-tarball.sh" >build.log 2>&1 || { tail -n 40 build.log; exit 1; }
manual=""
command -v pdflatex >/dev/null || manual="--no-manual"
failed=0

# Takes a name, then settings of the environment.
check() {
  name=$1
  shift
  mkdir -p "$name"
  echo "== $name, with igraph $(env "$@" Rscript -e 'cat(format(packageVersion("igraph")))')"
  env "$@" R CMD check --as-cran $manual -o "$name" coterie_*.tar.gz >"$name.log" 2>&1 || failed=1
  awk '/^\* |^Status/ { show = /NOTE|WARNING|ERROR|^Status|checking (tests|re-building|examples|whether .* installed)/ } show' "$name/coterie.Rcheck/00check.log"
  if grep -q '^Status:.*WARNING' "$name/coterie.Rcheck/00check.log"; then failed=1; fi
}

check installed
check current "R_LIBS=$work/library:${R_LIBS:-}"
check no-suggests _R_CHECK_DEPENDS_ONLY_=true _R_CHECK_FORCE_SUGGESTS_=false
exit $failed
