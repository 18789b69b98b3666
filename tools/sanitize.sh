#!/bin/sh
# `make sanitize`: the tests under AddressSanitizer and UndefinedBehaviorSanitizer, then the threaded
# engine under ThreadSanitizer. R itself cannot run under the last, so a small program drives it.
set -eu
root=$(pwd)
work="$root/.build/sanitize"
MAKEFLAGS="-j$(getconf _NPROCESSORS_ONLN)"
export MAKEFLAGS
rm -rf "$work"
mkdir -p "$work/library"
cd "$work"

echo "Compiling with AddressSanitizer and UndefinedBehaviorSanitizer..."
checks="-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
printf 'CXX17FLAGS = -O1 -g1 -w -D_GLIBCXX_ASSERTIONS %s\nLDFLAGS += %s\n' "$checks" "$checks" >Makevars
sh "$root/tools/build-tarball.sh" --no-build-vignettes >install.log 2>&1
R_MAKEVARS_USER="$work/Makevars" R CMD INSTALL --no-test-load -l library coterie_*.tar.gz >>install.log 2>&1 ||
  { tail -n 40 install.log; exit 1; }
# The tests that CRAN skips are long simulations, or start other R processes. R frees little at exit.
R_LIBS="$work/library:${R_LIBS:-}" NOT_CRAN=false ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
  LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" Rscript -e '
  testthat::test_dir(commandArgs(TRUE), package = "coterie", load_package = "installed", reporter = "check")
' "$root/tests/testthat"

echo "Compiling with ThreadSanitizer..."
eigen=$(Rscript -e 'cat(system.file("include", package = "RcppEigen"))')
annoy=$(Rscript -e 'cat(system.file("include", package = "RcppAnnoy"))')
spectra=$(Rscript -e 'cat(system.file("include", package = "RSpectra"))')
ls "$root"/src/UnifiedSource_*.cpp "$root/tools/race_check.cpp" | grep -v _glue |
  xargs -P "${MAKEFLAGS#-j}" -I{} g++ -std=c++17 -O1 -g1 -fsanitize=thread -I"$root/src" -I"$root/inst/include" \
    -isystem "$eigen" -isystem "$spectra" -isystem "$annoy" -c {}
g++ -fsanitize=thread ./*.o -lz -o race_check
# ThreadSanitizer cannot map its shadow under the wide address randomisation of recent kernels.
TSAN_OPTIONS=halt_on_error=1 setarch "$(uname -m)" -R ./race_check edges.csv
echo "The sanitizers found nothing."
