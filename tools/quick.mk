# Builds the checkout into .build/quick, compiling only what changed. `make quick` runs it.
OUT := .build/quick
include src/Makevars

INCLUDES := $(shell Rscript -e 'cat(paste0("-isystem", c(R.home("include"), sapply(c("Rcpp", "RcppEigen"), \(p) system.file("include", package = p)))))')
FLAGS := -std=c++17 -O2 -g1 -fpic -fvisibility=hidden -pthread -DNDEBUG -MMD -MP -Wall -Wextra $(INCLUDES) \
  -Isrc -Iinst/include $(filter -D%,$(PKG_CPPFLAGS))
BUILT := $(patsubst src/%.cpp,$(OUT)/objects/%.o,$(wildcard src/*.cpp src/*/*.cpp))
PACKAGE := $(OUT)/library/coterie

$(PACKAGE)/libs/coterie.so: $(OUT)/coterie.so $(PACKAGE)/DESCRIPTION
	@mkdir -p $(@D) && rm -f $@ && cp $< $@

# R's part is installed from a copy without src/, so that R compiles nothing.
$(PACKAGE)/DESCRIPTION: DESCRIPTION NAMESPACE $(shell find R inst -type f -name '*.R')
	@rm -rf $(OUT)/coterie && mkdir -p $(OUT)/coterie $(OUT)/library
	@cp -R DESCRIPTION NAMESPACE R inst $(OUT)/coterie
	@R CMD INSTALL --no-test-load --no-byte-compile --no-staged-install -l $(OUT)/library $(OUT)/coterie \
	  >$(OUT)/install.log 2>&1 || { cat $(OUT)/install.log; exit 1; }

$(OUT)/coterie.so: $(BUILT)
	@$(CXX) -shared -o $@ $(BUILT) $(PKG_LIBS) $(shell R CMD config --ldflags | grep -o -e '-L[^ ]*' -e '-lR\b')

$(OUT)/objects/%.o: src/%.cpp
	@mkdir -p $(@D)
	@$(CXX) $(FLAGS) $(if $(findstring RcppExports,$<),-w) -c $< -o $@

-include $(BUILT:.o=.d)
