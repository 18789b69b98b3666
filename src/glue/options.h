// Reads options from an R list. Choices cross by name, and an option that nothing reads is an
// error, so a misspelling cannot pass in silence.
#pragma once

#include "glue/bridge.h"

#include <string>
#include <utility>

#include "blocks/degree_prior.h"
#include "coterie/error.h"
#include "embed/spectral.h"
#include "infer/side_by_side.h"
#include "model/model.h"

namespace coterie {
struct AutoOptions;
}  // namespace coterie

namespace coterie::r {

template <class Enum>
using Names = std::vector<std::pair<const char*, Enum>>;

template <class Enum>
const char* name_of(Enum value, const Names<Enum>& names) {
  return std::find_if(names.begin(), names.end(), [&](auto& n) { return n.second == value; })
      ->first;
}

class OptionList {
 public:
  explicit OptionList(SEXP list) : list_(list), read_(list_.size()) {}

  // Each leaves `field` as it is where the option is absent or NULL.
  template <class T>
  void set(const char* name, T& field) {
    if (const SEXP value = find(name); !Rf_isNull(value)) field = Rcpp::as<T>(value);
  }
  template <class T>
  void set(const char* name, std::optional<T>& field) {
    if (const SEXP value = find(name); !Rf_isNull(value)) field = Rcpp::as<T>(value);
  }
  template <class Enum>
  void set(const char* name, Enum& field, const Names<Enum>& names) {
    const std::optional<std::string> chosen = get<std::string>(name);
    for (const auto& [text, value] : names) {
      if (chosen != text) continue;
      field = value;
      return;
    }
    if (chosen) throw Error(std::string("The engine has no ") + name + " \"" + *chosen + "\".");
  }
  template <class T>
  std::optional<T> get(const char* name) {
    std::optional<T> value;
    set(name, value);
    return value;
  }
  SEXP find(const char* name);  // or NULL
  void check_all_read() const;

 private:
  Rcpp::List list_;
  std::vector<bool> read_;
};

// The defaults of `Options`, with what read(options, list) takes from `list`.
template <class Options, class Read>
Options read_options(SEXP list, const Read& read) {
  Options options{};
  OptionList in(list);
  read(options, in);
  in.check_all_read();
  return options;
}

SpectralOptions spectral_options(SEXP list);
// `k` and `row_labels` have a value for each number of communities to try.
AutoOptions auto_options(const Rcpp::List& options, Context& context);
const Names<BlockModelKind>& model_names();
const Names<Structure>& structure_names();

inline Allowance allowance_of(const Rcpp::List& settings, double bytes) {
  return {Rcpp::as<int>(settings["threads"]), bytes};
}

}  // namespace coterie::r
