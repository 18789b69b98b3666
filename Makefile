# Each target installs what it needs. The package itself goes into .build/library, not yours.
export R_LIBS := $(CURDIR)/.build/library$(if $(R_LIBS),:$(R_LIBS))
# FILE and K reach R as they were typed: neither make nor a shell expands them.
unexport FILE K
export COTERIE_FILE = $(value FILE)
export COTERIE_K = $(value K)

SOURCES := DESCRIPTION NAMESPACE src/Makevars $(shell find R man src inst -name '*.R' -o \
  -name '*.Rd' -o -name '*.cpp' -o -name '*.h')
INSTALLED := .build/library/coterie/Meta/package.rds

.PHONY: demo test test-file test-current bench replicate check-cran check-install check-slurm site sanitize fuzz docs format clean

demo: $(INSTALLED)
	@Rscript tools/demo.R

test:
	@sh tools/install-dependencies.sh test
	@Rscript tools/check.R

# Rebuilds what changed, and runs tests/testthat/test-FILE.R.
test-file:
	@Rscript tools/export-glue.R
	@$(MAKE) --silent -j$$(getconf _NPROCESSORS_ONLN) -f tools/quick.mk
	@R_LIBS="$(CURDIR)/.build/quick/library:$$R_LIBS" NOT_CRAN=true Rscript tools/test-file.R "$$COTERIE_FILE"

test-current:
	@sh tools/test-current.sh "$$COTERIE_FILE"

bench: $(INSTALLED)
	@sh tools/install-dependencies.sh bench
	@sh tools/install-peers.sh
	@Rscript bench/run.R $(ONLY)

replicate: $(INSTALLED)
	@sh tools/install-dependencies.sh bench
	@Rscript tools/replicate.R $(ONLY)

check-cran:
	@sh tools/install-dependencies.sh test
	@sh tools/check-cran.sh

check-slurm: $(INSTALLED)
	@sh tools/install-dependencies.sh slurm
	@sh tools/check-slurm.sh

check-install:
	@sh tools/install-dependencies.sh install
	@sh tools/check-install.sh

# pkgdown stops if it cannot ask CRAN about the package, so it is told not to.
site: $(INSTALLED)
	@sh tools/install-dependencies.sh site
	@Rscript -e 'options(pkgdown.internet = FALSE); pkgdown::build_site(install = FALSE, preview = FALSE)'

sanitize:
	@sh tools/install-dependencies.sh sanitize
	@sh tools/sanitize.sh

FUZZ_SECONDS ?= 600
fuzz:
	@sh tools/install-dependencies.sh fuzz
	@sh tools/fuzz.sh $(FUZZ_SECONDS)

docs:
	@sh tools/install-dependencies.sh docs
	@Rscript tools/generate.R

format:
	clang-format -i $$(find src/*/ inst/include tools -name '*.h' -o -name '*.cpp')

clean:
	rm -rf .build src/*.o src/*.so

$(INSTALLED): $(SOURCES)
	@sh tools/install-dependencies.sh run
	@sh tools/install-package.sh
