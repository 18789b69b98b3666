#!/bin/sh
# `make test-current`: builds the package and runs its tests under conda-forge's current R and packages, which go
# into .build/current. An argument picks the test files whose names match it.
set -eu
root=$(pwd)
work="$root/.build/current"
if ! command -v micromamba >/dev/null; then
  echo "Please install micromamba, then run this again." >&2
  exit 1
fi
packages="r-base zlib make r-rcpp r-rcppannoy r-rcppeigen r-rspectra r-igraph r-matrix r-generics r-tibble r-cli
  r-rlang r-utf8 r-xml2 r-testthat r-withr r-callr r-bit64 r-future r-ggplot2 r-tidygraph r-network r-parallelly"
# The environment is made once, and added to when the list changes.
if [ "$(cat "$work/packages" 2>/dev/null)" != "$packages" ]; then
  if [ -e "$work/conda/bin/Rscript" ]; then verb=install; else verb=create; fi
  micromamba $verb --quiet --yes --prefix "$work/conda" --channel conda-forge $packages
  echo "$packages" >"$work/packages"
fi
# No library of the other R may be seen.
unset R_HOME R_LIBS_SITE
export R_LIBS="$work/quick/library" R_LIBS_USER="$work/none" NOT_CRAN=true
# See tools/test-file.R.
export PROCESSX_NOTIFY_OLD_SIGCHLD=true
current() {
  micromamba run --prefix "$work/conda" "$@"
}
current make --silent -j"$(getconf _NPROCESSORS_ONLN)" -f tools/quick.mk OUT="$work/quick"
current Rscript -e '
  used <- c("igraph", "Matrix", "future", "ggplot2", "RSpectra")
  writeLines(toString(paste(c("R", used), c(format(getRversion()), sapply(used, \(p) format(packageVersion(p)))))))
  testthat::test_dir(
    "tests/testthat", commandArgs(TRUE), package = "coterie", load_package = "installed", reporter = "check"
  )' "${1:-.}"
