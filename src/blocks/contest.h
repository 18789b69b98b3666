// Fits a given number of blocks from the spectral starts, under each model of the degrees, and
// keeps the fit with the highest likelihood.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "blocks/belief_propagation.h"
#include "blocks/pseudo_likelihood.h"
#include "blocks/starts.h"
#include "coterie/context.h"
#include "passes/source.h"

namespace coterie {

enum class Route {
  kThorough,    // belief propagation from every start
  kRacing,      // two sweeps of it for each model, and then only the best
  kLean,        // pseudo-likelihood, which keeps no messages
  kMultilevel,  // no contest: the labels of a search stand
};

struct ContestOptions {
  Route route = Route::kThorough;   // all but the lean one need the graph in memory
  Labels known;                     // as in BeliefOptions; the lean route cannot hold them
  std::optional<double> way_trust;  // see ways.h; by default, as the starts show it
  // The lean route can start from a sample, where the eigenvectors would cost too much. With too
  // little `room`, it also keeps that sample from growing.
  bool sampled_start = false;
  bool room = true;
  Node most_profiles = PseudoLikelihoodOptions().most_profiles;
  const NodeTerm* term = nullptr;  // as in BeliefOptions; the lean route cannot use it
};

// A start under a model, and how far it got.
struct Attempt {
  std::string start;
  BlockModelKind model;
  double score;
  int iterations;
};

struct Contest {
  Route route = Route::kThorough;
  int k = 1;  // with two modes, of both together
  Label row_labels = 0;
  std::variant<BeliefFit, PseudoLikelihoodFit> fit;
  std::vector<Attempt> attempts;
  int winner = 0;
  bool start_converged = true;

  const Labels& labels() const {
    return std::visit([](const auto& one) -> const Labels& { return one.labels; }, fit);
  }
};

// The `further` starts compete with the spectral ones.
Contest hold_contest(const GraphSource& graph, int k, std::vector<Start> further,
                     const ContestOptions& options, Context& context);

// From one start alone, and if asked under the assortative model alone, which the lean route lacks.
Contest refine_start(const GraphSource& graph, int k, Start start, bool assortative,
                     const ContestOptions& options, Context& context);

// Belief propagation counts edges by Poisson's law, which misjudges a table of two modes with edges
// on many of its pairs. There the binomial law goes on from its labels, unless the table has
// weights, or degree correction matters more.
std::optional<Contest> allow_for_crowding(const GraphSource& graph, const Contest& contest,
                                          const ContestOptions& options, Context& context);

}  // namespace coterie
