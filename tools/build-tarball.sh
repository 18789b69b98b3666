#!/bin/sh
# Builds the package's tarball in the current folder. Any arguments go to R CMD build. That command copies the whole
# checkout before it reads .Rbuildignore, which takes minutes once .build holds the peers. So it gets a copy without.
set -eu
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
mkdir "$copy/coterie"
tar -C "$(dirname "$0")/.." --exclude=./.build --exclude=./.git -cf - . | tar -C "$copy/coterie" -xf -
R CMD build "$@" "$copy/coterie"
