// The term for the changes of label. From one period to the next, a node follows its community with
// probability `stay`, and otherwise draws a label in proportion to their sizes (Ghasemian, Zhang,
// Clauset, Moore and Peel 2016). A node that is new also draws.
//
// To follow is to keep the label, unless the community has an event: it splits, merges or ends. An
// event names the community's heirs and their shares, and pays for that. So one split costs far
// less than as many single changes, and does not lower the estimate of `stay`.
#pragma once

#include <optional>
#include <vector>

#include "series/slice_model.h"

namespace coterie {

struct Heir {
  Label from;
  Label to;  // kNoLabel where the community ends, and all its nodes draw
  double share;
};

// What it costs to say that one of k communities has an event, and to name one heir's share of its
// nodes.
inline double cost_of_heir(double k, double nodes) { return 2 * std::log(k) + std::log(nodes) / 2; }

class Changes {
 public:
  // It estimates `stay`, unless that is given. At 1 there are no events.
  Changes(const Series& series, const SliceModels& models, std::optional<double> stay,
          Context& context);

  double stay() const { return stay_; }
  void set_stay(double stay) { stay_ = stay; }
  // The chance that a node follows its community over so many periods.
  double follows(int gap) const { return gap == 1 ? stay_ : std::pow(stay_, gap); }
  // Empty for a community that has no event on the way into the slice.
  Span<Heir> heirs(int slice, Label from) const;
  bool has_events(int slice) const { return !heirs_[slice].empty(); }

  // How many of a slice's nodes have the label `to`, and had `from` at their last visit.
  double count(int slice, Label from, Label to) const;
  // The log-probability of all the labels.
  double log_probability() const;

 private:
  // Some nodes of a slice, with the same two labels and the same gap.
  struct Passage {
    Label from;  // kNoLabel for new nodes
    Label to;
    int gap;
    double nodes;
    double draw;  // the chance of drawing `to`
  };

  static std::vector<Passage> list_passages(const Series& series, const SliceModels& models,
                                            int slice);
  // Calls visit(slice, passages) for each community that sends nodes into a slice.
  template <class Visitor>
  void for_sources(const Visitor& visit) const;
  double log_probability(Span<Passage> passages, Span<Heir> heirs) const;
  std::vector<Heir> best_heirs(int slice, Span<Passage> passages) const;
  double cost_of(int slice, Span<Passage> passages, Span<Heir> heirs) const;
  void estimate_stay();

  std::vector<std::vector<Passage>> passages_;  // of each slice, in ascending order
  std::vector<std::vector<Heir>> heirs_;        // likewise
  std::vector<double> groups_;                  // how many each slice has
  double stay_ = 1;
};

}  // namespace coterie
