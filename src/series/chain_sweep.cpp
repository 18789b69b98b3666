#include "series/chain_sweep.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "coterie/parallel.h"
#include "graph/list_loops.h"

namespace coterie {
namespace {

constexpr Node kBatches = 8;
// A label is weighed if at some visit it suits the edges within this many nats of the node's own.
constexpr double kReach = 5;
// Beside its own labels and their heirs, a node weighs at most this many.
constexpr Offset kMostRivals = 12;
// A label that a slice lacks is drawn as if it had this much of a node.
constexpr double kSizeOfAbsent = 0.01;
// The product of these two floors is still a normal double.
constexpr double kLeastLogOdds = -200;
constexpr double kLeastBelief = 1e-200;

struct Relabelling {
  Visit visit;
  Label label;
};

// One thread's working space. The tables have a row for each visit, and a column for each label
// that the node weighs.
class ChainSolver {
 public:
  ChainSolver(const Series& series, const SliceModels& models, const Changes& changes,
              const SweepOptions& options, Random random)
      : series_(series), models_(models), changes_(changes), options_(options), random_(random) {}

  void solve(Node id) {
    visits_ = series_.visits(id);
    before_ = series_.before(id);
    if (visits_.empty()) return;
    ProbabilitySums* sums = options_.sums ? options_.sums + series_.first_visit(id) : nullptr;
    score_visits();
    choose_columns();
    if (width() == 1) {
      for (Offset v = 0; v < visits_.size() && sums != nullptr; ++v) sums[v].add(columns_[0], 1);
      return;
    }
    fill_tables();
    run_forward();
    if (sums != nullptr) add_probabilities(sums);
    pick_labels();
  }

  std::vector<Relabelling> relabellings;
  double doubt = 0;

 private:
  // What a visit's row of the tables comes from.
  struct Step {
    std::size_t first_score;
    EndsByWay ends;
    double follows;
    bool eventful;  // whether one of the columns has an event on the way here
  };

  Offset width() const { return static_cast<Offset>(columns_.size()); }
  double* row(std::vector<double>& table, Offset v) const { return table.data() + v * width(); }
  const SliceModel& model(Offset v) const { return *models_[visits_[v].slice]; }
  Span<LabelScore> scores(Offset v) const {
    return {scores_.data() + steps_[v].first_score, scores_.data() + steps_[v + 1].first_score};
  }
  Offset column_of(Label label) const {
    Offset column = 0;
    while (column < width() && columns_[column] != label) ++column;
    return column;
  }
  void add_column(Label label) {
    if (label != kNoLabel && column_of(label) == width()) columns_.push_back(label);
  }

  void score_visits() {
    for (const auto [slice, node] : visits_)
      prefetch_labels(series_[slice].graph.neighbors(node), models_[slice]->groups().labels);
    scores_.clear();
    steps_.resize(visits_.size() + 1);
    for (Offset v = 0; v < visits_.size(); ++v) {
      steps_[v].first_score = scores_.size();
      if (options_.silent[visits_[v].slice] != 0) continue;
      steps_[v].ends = model(v).list_scores(visits_[v].node, tally_, scores_);
    }
    steps_.back().first_score = scores_.size();
  }

  void choose_columns() {
    columns_.clear();
    tally_.start(static_cast<Offset>(scores_.size()));
    Label last = before_;
    for (Offset v = 0; v < visits_.size(); ++v) {
      const Label own = model(v).label_at(visits_[v].node);
      add_column(own);
      add_column(last);
      if (last != kNoLabel && changes_.has_events(visits_[v].slice)) {
        for (const Heir& heir : changes_.heirs(visits_[v].slice, last)) add_column(heir.to);
      }
      last = own;
      const Span<LabelScore> listed = scores(v);
      for (Offset i = 1; i < listed.size(); ++i) {
        const double merit = listed[i].score - listed[0].score + kReach;
        if (merit > 0) tally_.add(0, 1, [&](Offset) { return Links{listed[i].label, merit}; });
      }
    }
    rivals_.clear();
    for (Offset i = 0; i < tally_.size(); ++i) rivals_.push_back(tally_[i]);
    if (tally_.size() > kMostRivals) {
      std::partial_sort(rivals_.begin(), rivals_.begin() + kMostRivals, rivals_.end(),
                        [](const Links& a, const Links& b) {
                          return std::pair(b.weight, a.label) < std::pair(a.weight, b.label);
                        });
      rivals_.resize(kMostRivals);
    }
    for (const Links& rival : rivals_) add_column(rival.label);
  }

  void fill_tables() {
    constexpr double kUnlisted = std::numeric_limits<double>::infinity();
    odds_.assign(visits_.size() * width(), kUnlisted);
    draws_.resize(odds_.size());
    for (Offset v = 0; v < visits_.size(); ++v) {
      const auto [slice, node] = visits_[v];
      double* odds = row(odds_, v);
      for (const LabelScore& listed : scores(v)) {
        if (const Offset c = column_of(listed.label); c < width()) odds[c] = listed.score;
      }
      Step& step = steps_[v];
      step.follows = changes_.follows(series_.gap(visits_[v]));
      step.eventful = false;
      const Label own = model(v).label_at(node);
      const double per_peer = 1 / model(v).peers(node);
      for (Offset c = 0; c < width(); ++c) {
        const Label label = columns_[c];
        if (odds[c] == kUnlisted)
          odds[c] = options_.silent[slice] != 0 ? 0 : model(v).score(node, step.ends, label);
        row(draws_, v)[c] =
            std::max(model(v).size(label) - (label == own), kSizeOfAbsent) * per_peer;
        step.eventful |= changes_.has_events(slice) && !changes_.heirs(slice, label).empty();
      }
      const double best = *std::max_element(odds, odds + width());
      for (Offset c = 0; c < width(); ++c)
        odds[c] = odds[c] == best ? 1 : std::exp(std::max(odds[c] - best, kLeastLogOdds));
    }
  }

  // The chance of going from column a to column b, on the way into visit v.
  double chance(Offset v, Offset a, Offset b) {
    const double draw = row(draws_, v)[b];
    double inherits = a == b ? 1 : 0;
    if (steps_[v].eventful) {
      const Span<Heir> heirs = changes_.heirs(visits_[v].slice, columns_[a]);
      if (!heirs.empty()) inherits = 0;
      for (const Heir& heir : heirs)
        inherits += heir.to == kNoLabel ? draw : heir.to == columns_[b] ? heir.share : 0;
    }
    return steps_[v].follows * inherits + (1 - steps_[v].follows) * draw;
  }

  void normalize(double* beliefs) const {
    const double factor = 1 / std::accumulate(beliefs, beliefs + width(), 1e-300);
    for (Offset c = 0; c < width(); ++c) beliefs[c] = std::max(beliefs[c] * factor, kLeastBelief);
  }

  // Each visit's probabilities, given the edges up to it.
  void run_forward() {
    forward_.resize(odds_.size());
    for (Offset v = 0; v < visits_.size(); ++v) {
      double* now = row(forward_, v);
      const double* last = v > 0 ? now - width() : nullptr;
      const double* draws = row(draws_, v);
      const double follows = steps_[v].follows;
      for (Offset b = 0; b < width(); ++b) {
        double prior = 0;
        if (v == 0) {
          prior = before_ == kNoLabel ? draws[b] : chance(0, column_of(before_), b);
        } else if (!steps_[v].eventful) {
          prior = follows * last[b] + (1 - follows) * draws[b];
        } else {
          for (Offset a = 0; a < width(); ++a) prior += last[a] * chance(v, a, b);
        }
        now[b] = prior * row(odds_, v)[b];
      }
      normalize(now);
    }
  }

  void add_probabilities(ProbabilitySums* sums) {
    backward_.assign(width(), 1);
    scratch_.resize(width());
    for (Offset v = visits_.size() - 1;; --v) {
      for (Offset c = 0; c < width(); ++c) scratch_[c] = row(forward_, v)[c] * backward_[c];
      normalize(scratch_.data());
      for (Offset c = 0; c < width(); ++c)
        sums[v].add(columns_[c], static_cast<float>(scratch_[c]));
      doubt += 1 - *std::max_element(scratch_.begin(), scratch_.end());
      if (v == 0) return;
      double drawn = 0;
      for (Offset b = 0; b < width(); ++b) {
        scratch_[b] = backward_[b] * row(odds_, v)[b];
        drawn += scratch_[b] * row(draws_, v)[b];
      }
      for (Offset a = 0; a < width(); ++a) {
        backward_[a] = steps_[v].follows * scratch_[a] + (1 - steps_[v].follows) * drawn;
        if (!steps_[v].eventful) continue;
        backward_[a] = 0;
        for (Offset b = 0; b < width(); ++b) backward_[a] += chance(v, a, b) * scratch_[b];
      }
      normalize(backward_.data());
    }
  }

  // From the last visit back, each given the one after it.
  void pick_labels() {
    Offset picked = 0;
    for (Offset v = visits_.size() - 1; v >= 0; --v) {
      double* odds = row(forward_, v);
      for (Offset a = 0; a < width() && v + 1 < visits_.size(); ++a)
        odds[a] *= chance(v + 1, a, picked);
      if (options_.draws) {
        std::partial_sum(odds, odds + width(), odds);
        picked = random_.by_totals(odds, static_cast<int>(width()));
      } else {
        picked = std::max_element(odds, odds + width()) - odds;
      }
      if (columns_[picked] != model(v).label_at(visits_[v].node))
        relabellings.push_back({visits_[v], columns_[picked]});
    }
  }

  const Series& series_;
  const SliceModels& models_;
  const Changes& changes_;
  const SweepOptions& options_;
  Random random_;
  Tally tally_{std::numeric_limits<Label>::max()};
  Span<Visit> visits_;
  Label before_ = kNoLabel;
  std::vector<Step> steps_;
  std::vector<LabelScore> scores_;
  std::vector<Links> rivals_;
  Labels columns_;
  std::vector<double> odds_;   // of the edges
  std::vector<double> draws_;  // the chance of drawing the label
  std::vector<double> forward_;
  std::vector<double> backward_;
  std::vector<double> scratch_;
};

}  // namespace

void ProbabilitySums::add(Label label, float probability) {
  int least = 0;
  for (int i = 0; i < kListed; ++i) {
    if (labels[i] == label) {
      sums[i] += probability;
      return;
    }
    if (sums[i] < sums[least]) least = i;
  }
  if (probability <= sums[least]) return;
  labels[least] = label;
  sums[least] = probability;
}

SweepOutcome sweep_chains(const Series& series, SliceModels& models, const Changes& changes,
                          const SweepOptions& options, Context& context) {
  // The batches take turns at runs of nodes. On a large graph those are long enough to be read in
  // one go, and a chunk has enough visits to be worth a task.
  const Offset run = std::clamp(series.nodes() >> 13, 1, 16);
  const Offset rounds = divide_up(series.nodes(), run * kBatches);
  const Offset tasks = std::clamp<Offset>(series.visit_count() / kBatches / 512, 1, 256);
  const Chunks<Offset> chunks = even_chunks(rounds, divide_up(rounds, tasks));
  const std::uint64_t seed = context.seed();
  SweepOutcome outcome;
  std::vector<std::vector<Relabelling>> found(chunks.size());
  std::vector<double> doubts(chunks.size());
  for (Node batch = 0; batch < kBatches; ++batch) {
    for_chunks(context, chunks, [&](Range<Offset> chunk) {
      ChainSolver solver(series, models, changes, options,
                         Random(seed, chunk.index * kBatches + batch));
      for (Offset round = chunk.begin; round < chunk.end; ++round) {
        const Offset first = (round * kBatches + batch) * run;
        for (Offset id = first; id < std::min<Offset>(first + run, series.nodes()); ++id)
          solver.solve(static_cast<Node>(id));
      }
      found[chunk.index] = std::move(solver.relabellings);
      doubts[chunk.index] += solver.doubt;
    });
    for (const std::vector<Relabelling>& part : found) {
      for (const auto [visit, label] : part) models[visit.slice]->relabel(visit.node, label);
      outcome.changed += static_cast<double>(part.size());
    }
  }
  const auto visits = static_cast<double>(series.visit_count());
  return {outcome.changed / visits, std::accumulate(doubts.begin(), doubts.end(), 0.0) / visits};
}

}  // namespace coterie
