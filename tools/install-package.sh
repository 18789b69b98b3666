#!/bin/sh
# Builds the tarball, and installs that into .build/library. Going through the tarball leaves the
# checkout clean, and keeps out any unoptimised objects that pkgload left in src/.
set -eu
echo "Compiling coterie, which takes a few minutes..."
mkdir -p .build/library
cd .build
rm -f coterie_*.tar.gz
MAKEFLAGS="-j$(getconf _NPROCESSORS_ONLN)"
# Without debugging information, which takes a quarter of the time.
echo "CXX17FLAGS += -g0" >no-debug.mk
R_MAKEVARS_USER="$PWD/no-debug.mk"
export MAKEFLAGS R_MAKEVARS_USER
if ! { sh ../tools/build-tarball.sh --no-build-vignettes && R CMD INSTALL -l library coterie_*.tar.gz; } \
  >install.log 2>&1; then
  tail -n 40 install.log
  exit 1
fi
