# Builds the checkout into .build/quick/library, optimised, and compiles only what changed.
OUT := .build/quick

INCLUDES := $(shell Rscript -e 'cat(paste0("-isystem", c(R.home("include"), sapply(c("Rcpp", "RcppAnnoy", "RcppEigen", "RSpectra"), \(p) system.file("include", package = p)))))')
FLAGS := -std=c++17 -O2 -fpic -fvisibility=hidden -pthread -DNDEBUG -MMD -MP -Wall -Wextra $(INCLUDES) \
  $(shell R CMD config CPPFLAGS) -Isrc -Iinst/include $(filter -D%,$(shell grep ^PKG_CPPFLAGS src/Makevars))
BUILT := $(patsubst src/%.cpp,$(OUT)/objects/%.o,src/RcppExports.cpp $(wildcard src/*/*.cpp))
PACKAGE := $(OUT)/library/coterie

$(PACKAGE)/libs/coterie.so: $(OUT)/coterie.so $(PACKAGE)/DESCRIPTION
	@mkdir -p $(@D) && rm -f $@ && cp $< $@

# R's part is installed from a copy without src/, so that R compiles nothing.
$(PACKAGE)/DESCRIPTION: DESCRIPTION NAMESPACE R $(shell find R inst -type f ! -name '*.h')
	@rm -rf $(OUT)/coterie && mkdir -p $(OUT)/coterie $(OUT)/library
	@cp -R DESCRIPTION NAMESPACE R inst $(OUT)/coterie
	@R CMD INSTALL --no-test-load --no-byte-compile --no-staged-install -l $(OUT)/library $(OUT)/coterie \
	  >$(OUT)/install.log 2>&1 || { cat $(OUT)/install.log; exit 1; }

$(OUT)/coterie.so: $(BUILT)
	@$(CXX) -shared -o $@ $(BUILT) -pthread -lz \
	  $(shell (R CMD config --ldflags; R CMD config LDFLAGS) | grep -o -e '-L[^ ]*' -e '-lR\b')

$(OUT)/objects/%.o: src/%.cpp
	@mkdir -p $(@D)
	@$(CXX) $(FLAGS) $(if $(findstring RcppExports,$<),-w) -c $< -o $@

-include $(BUILT:.o=.d)
