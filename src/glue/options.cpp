#include "glue/options.h"

namespace coterie::r {

SEXP OptionList::find(const char* name) {
  if (!list_.containsElementNamed(name)) return R_NilValue;
  const int at = list_.findName(name);
  read_[at] = true;
  return list_[at];
}

void OptionList::check_all_read() const {
  const auto unread = std::find(read_.begin(), read_.end(), false);
  if (unread == read_.end()) return;
  const auto names = Rcpp::as<std::vector<std::string>>(list_.names());
  throw Error("The engine has no option `" + names[unread - read_.begin()] + "`.");
}

SpectralOptions spectral_options(SEXP list) {
  return read_options<SpectralOptions>(list, [](SpectralOptions& options, OptionList& in) {
    in.set("method", options.method,
           {{"regularized", SpectralMethod::kRegularized},
            {"perturbed", SpectralMethod::kPerturbed},
            {"laplacian", SpectralMethod::kLaplacian},
            {"adjacency", SpectralMethod::kAdjacency},
            {"bias_adjusted", SpectralMethod::kBiasAdjusted}});
    in.set("normalize", options.normalize);
    in.set("regularization", options.regularization);
    in.set("dims", options.dims);
    in.set("solver", options.solver,
           {{"auto", Solver::kEither}, {"block", Solver::kBlock}, {"spectra", Solver::kSpectra}});
  });
}

const Names<BlockModelKind>& model_names() {
  static const Names<BlockModelKind> names{{"plain", BlockModelKind::kPlain},
                                           {"degree-corrected", BlockModelKind::kCorrected},
                                           {"degree-scaled", BlockModelKind::kScaled},
                                           {"assortative", BlockModelKind::kAssortative}};
  return names;
}

const Names<Structure>& structure_names() {
  static const Names<Structure> names{{"communities", kCommunities}, {"blocks", kBlocks}};
  return names;
}

}  // namespace coterie::r
