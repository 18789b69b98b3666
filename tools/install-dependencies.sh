#!/bin/sh
# Installs what is missing for one of the purposes below. It takes Debian's built
# packages where it can, and the rest from CRAN into .build/library.
set -eu

programs="make g++"
debian="" # packages that are not named as their programs are
packages="Rcpp RcppAnnoy RcppEigen RSpectra igraph Matrix generics tibble cli rlang utf8 xml2"
case "$1" in
  run) ;;
  docs) packages="$packages roxygen2 pkgload pkgbuild" ;;
  test)
    programs="$programs clang-format clang-tidy pandoc qpdf"
    packages="$packages testthat withr callr bit64 future future.batchtools parallelly network lintr"
    packages="$packages ggplot2 knitr rmarkdown tidygraph FNN igraphdata vegan"
    ;;
  install)
    programs="$programs git pandoc"
    packages="$packages ggplot2 knitr rmarkdown remotes"
    ;;
  site)
    programs="$programs pandoc"
    packages="$packages future ggplot2 tidygraph FNN igraphdata vegan pkgdown"
    ;;
  sanitize) packages="$packages testthat withr callr bit64 future network" ;;
  slurm)
    debian="slurmctld slurmd slurm-client munge"
    packages="$packages future future.batchtools"
    ;;
  fuzz) programs="$programs clang" ;;
  bench)
    debian="r-bioc-bluster"
    packages="$packages data.table callr withr future RcppArmadillo foreach mixtools nett blockmodels"
    ;;
  *)
    echo "Unknown purpose: $1" >&2
    exit 2
    ;;
esac

as_root=""
[ "$(id -u)" = 0 ] || as_root="sudo"
updated=""

# Installs those of the named Debian packages that exist. Elsewhere than on Debian it does nothing.
apt_install() {
  [ $# -gt 0 ] && command -v apt-get >/dev/null && command -v ${as_root:-true} >/dev/null || return 0
  [ -n "$updated" ] || $as_root apt-get update -qq || true
  updated=yes
  known=""
  for name in "$@"; do
    if apt-cache show "$name" >/dev/null 2>&1; then known="$known $name"; fi
  done
  [ -n "$known" ] || return 0
  echo "Installing$known"
  $as_root env DEBIAN_FRONTEND=noninteractive DEBCONF_NOWARNINGS=yes \
    apt-get install -y -qq --no-install-recommends $known >/dev/null || true
}

missing_packages() {
  Rscript -e 'p <- commandArgs(TRUE); cat(p[!vapply(p, \(x) nzchar(system.file(package = x)), NA)])' \
    $packages
}

wanted=""
command -v Rscript >/dev/null || wanted="r-base-dev"
for program in $programs; do
  command -v "$program" >/dev/null || wanted="$wanted $program"
done
for name in $debian; do
  dpkg --status "$name" >/dev/null 2>&1 || wanted="$wanted $name"
done
[ -e /usr/include/zlib.h ] || wanted="$wanted zlib1g-dev"
apt_install $wanted
if [ "$1" = fuzz ] && command -v clang >/dev/null; then
  runtime=$(clang -print-file-name=lib/linux)
  ls "$runtime"/libclang_rt.fuzzer* >/dev/null 2>&1 || apt_install libclang-rt-dev
fi
for program in Rscript $programs; do
  if ! command -v "$program" >/dev/null; then
    echo "Please install $program, then run this again." >&2
    exit 1
  fi
done

mkdir -p .build/library
apt_install $(for name in $(missing_packages); do echo "r-cran-$name" | tr '[:upper:]' '[:lower:]'; done)
missing=$(missing_packages)
[ -n "$missing" ] || exit 0
echo "Installing from CRAN: $missing"
MAKEFLAGS="-j$(getconf _NPROCESSORS_ONLN)" Rscript -e '
  if (identical(unname(getOption("repos")["CRAN"]), "@CRAN@")) chooseCRANmirror(ind = 1)
  install.packages(commandArgs(TRUE), lib = ".build/library", quiet = TRUE)' $missing
missing=$(missing_packages)
if [ -n "$missing" ]; then
  echo "Could not install: $missing" >&2
  exit 1
fi
