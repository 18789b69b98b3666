// The sweeps of belief propagation. With w the affinities and t a node's activity (see beliefs.h),
// node i believes that it is in community a with probability
//
//   q(i, a) ~ prior(a) exp(-t(i) field(a)) times, for each neighbour j,
//             the sum over b of w(a, b) m(j, i, b).
//
// Each sum is that neighbour's factor. The message m(i, j) is q(i) without the factor of j. The
// field stands for all the edges that a node does not have: it is the density times the sum over b
// of w(a, b) mass(b), where a community's mass is the sum of t q over the other nodes. With marks,
// the w in a factor is that of its edge's mark. A NodeTerm multiplies the prior.
//
// Updating all nodes at once oscillates, so they go in order, in chunks. A few chunks form a batch,
// which threads share: a message to another chunk of the batch is held back until the batch ends,
// and each chunk sees only its own changes to the masses. Neither depends on the number of threads.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "blocks/beliefs.h"
#include "blocks/field.h"
#include "blocks/messages.h"
#include "coterie/buffer.h"
#include "coterie/parallel.h"
#include "coterie/simd.h"

namespace coterie {

template <class Codec>
class MessagePassing {
  using Message = typename Codec::Message;
  static constexpr int kLanes = Codec::kLanes;
  using Vector = Floats<kLanes>;
  using Integers = decltype(Vector{} < Vector{});

 public:
  // The graph has fewer than 2^32 edge ends. `known` is as in BeliefOptions.
  MessagePassing(const Graph& graph, const DegreeBins& bins, int k, const Labels& known,
                 Context& context)
      : graph_(graph),
        known_(known),
        bins_(bins),
        context_(context),
        chunks_(
            node_chunks(graph, std::max(kSmallestChunk, Offset{k} * k * graph.reading().marks()))),
        mirror_(graph.edge_ends() + kAhead, 0),
        inbox_(graph.edge_ends()) {
    if (graph.reading().marks() > 1) {
      marks_ = Buffer<std::uint8_t>(graph.edge_ends());
      for_each_index(context, graph.edge_ends(),
                     [&](Offset i) { marks_[i] = static_cast<std::uint8_t>(graph.mark(i)); });
    }
    Buffer<std::uint32_t> next(graph.nodes());
    for_each_index(context, graph.nodes(),
                   [&](Node node) { next[node] = static_cast<std::uint32_t>(graph.offset(node)); });
    const Node* adjacency = graph.entries();
    const auto last = static_cast<std::uint32_t>(graph.edge_ends() - 1);
    for (Offset i = 0; i < graph.edge_ends(); ++i) {
      context.checkpoint(i);
      __builtin_prefetch(&next[adjacency[std::min<Offset>(i + 32, last)]], 1);
      mirror_[i] = std::min(next[adjacency[i]]++, last);
    }
  }

  // Each node sends its marginal.
  void start_from(const Beliefs& beliefs) {
    Buffer<Message> sent(graph_.nodes());
    for_chunks(context_, even_chunks(graph_.nodes(), 4096), [&](NodeRange range) {
      Codec codec(beliefs.background);
      for (Node node = range.begin; node < range.end; ++node) {
        codec.focus_on(beliefs.marginal(node));
        codec.encode(beliefs.marginal(node), 1, sent[node]);
      }
    });
    for_each_index(context_, graph_.edge_ends(),
                   [&](Offset i) { inbox_[i] = sent[graph_.entries()[i]]; });
  }

  SweepTotals sweep(Beliefs& beliefs) {
    const std::vector<float> columns = affinity_columns(beliefs);
    const MassSlack slack(beliefs);
    const std::vector<double> earlier_masses = beliefs.masses;
    const auto chunks = static_cast<Offset>(chunks_.size());
    // A batch is at most an eighth of a small graph and a 64th of a large one, so few messages
    // wait.
    const Offset batch = chunks < 16 ? 1 : std::clamp<Offset>(chunks / 128, 1, 32) * 2;
    std::vector<Worker> workers(batch, Worker(beliefs, bins_));
    for (const Range<Offset> part : even_chunks(chunks, batch)) {
      const NodeRange shared{chunks_[part.begin].begin, chunks_[part.end - 1].end, 0};
      context_.run(part.size(), [&](Offset i) {
        vectorized(context_.simd(), [&] {
          update_chunk(chunks_[part.begin + i], shared, columns.data(), slack, beliefs, workers[i]);
        });
      });
      for (Offset i = 0; i < part.size(); ++i) {
        for (const auto& [slot, message] : workers[i].held) inbox_[slot] = message;
        for (std::size_t l = 0; l < beliefs.masses.size(); ++l)
          beliefs.masses[l] += workers[i].moved[l];
      }
    }
    SweepTotals totals = add_up(workers, beliefs);
    beliefs.update_background();
    for (std::size_t l = 0; l < beliefs.masses.size(); ++l) {
      totals.senders.push_back((earlier_masses[l] + beliefs.masses[l]) / 2);
    }
    return totals;
  }

 private:
  // In edge ends. A chunk also computes its field, in time k^2, and so is never smaller than that.
  static constexpr Offset kSmallestChunk = 8192;
  static constexpr Offset kAhead = 32;

  struct alignas(128) Worker {
    Worker(const Beliefs& beliefs, const DegreeBins& bins)
        : pairs(beliefs.width, (beliefs.width + 1) * beliefs.reading.marks()),
          counts(beliefs.k, bins.size()) {}
    // Over the sweep:
    Matrix pairs;  // the sums of belief / factor times each term of the incoming message
    Matrix counts;
    double log_partition = 0;
    double change = 0;
    // Of the last chunk:
    std::vector<double> moved;
    std::vector<std::pair<std::uint32_t, Message>> held;
  };

  // A chunk's working space.
  struct Scratch {
    explicit Scratch(const Beliefs& beliefs)
        : codec(beliefs.background),
          pairs(Offset{beliefs.width} * (beliefs.width + 1) * beliefs.reading.marks()),
          mantissas(beliefs.width),
          exponents(beliefs.width),
          scores(beliefs.k) {}
    Codec codec;
    std::vector<float> factors;  // the affinities times each incoming message
    std::vector<float> pairs;
    // The product of the factors. It keeps its exponents apart, since a hub's would underflow.
    std::vector<float> mantissas;
    std::vector<std::int32_t> exponents;
    std::vector<double> scores;
  };

  // For each mark, `width` columns of affinities and then their product with the background.
  static std::vector<float> affinity_columns(const Beliefs& beliefs) {
    const Offset width = beliefs.width;
    std::vector<float> all(width * (width + 1) * beliefs.reading.marks());
    for (int mark = 0; mark < beliefs.reading.marks(); ++mark) {
      float* columns = all.data() + mark * width * (width + 1);
      for (int b = 0; b < beliefs.k; ++b) {
        for (int a = 0; a < beliefs.k; ++a) {
          columns[b * width + a] = static_cast<float>(beliefs.affinity(a, b) *
                                                      beliefs.mark_odds(a, mark * beliefs.k + b));
          columns[width * width + a] += columns[b * width + a] * beliefs.background[b];
        }
      }
    }
    return all;
  }

  // Where those of an edge end's mark start.
  Offset columns_of(Offset end, Offset width) const {
    return marks_.size() == 0 ? 0 : marks_[end] * width * (width + 1);
  }

  void update_chunk(NodeRange range, NodeRange shared, const float* columns, const MassSlack& slack,
                    Beliefs& beliefs, Worker& worker) {
    Scratch scratch(beliefs);
    Field field(beliefs, slack, beliefs.k <= kLanes);
    worker.held.clear();
    for (Node node = range.begin; node < range.end; ++node) {
      multiply_factors(node, columns, scratch);
      field.enter(node, graph_.degree(node));
      update_marginal(node, beliefs, field, scratch, worker);
      field.leave(node, worker.log_partition);
      send_messages(node, beliefs.marginal(node), range, shared, scratch, worker);
    }
    worker.moved = field.moved();
    double* pairs = worker.pairs.column(0);
    for (std::size_t i = 0; i < scratch.pairs.size(); ++i) pairs[i] += scratch.pairs[i];
  }

  void multiply_factors(Node node, const float* columns, Scratch& scratch) const {
    const Offset width = scratch.codec.width();
    const Node degree = graph_.degree(node);
    if (static_cast<Offset>(scratch.factors.size()) < degree * width) {
      scratch.factors.resize(2 * width * degree);
    }
    const Message* inbox = inbox_.data() + graph_.offset(node);
    float* factors = scratch.factors.data();
    for (Offset first = 0; first < width; first += kLanes) {
      Vector product = Vector{} + 1;
      Integers exponent = {};
      for (Node i = 0; i < degree; ++i) {
        Vector factor = {};
        const float* own = columns + columns_of(graph_.offset(node) + i, width) + first;
#pragma GCC unroll 8
        for (int term = 0; term < Codec::kTerms; ++term) {
          Vector column;
          load(column, own + inbox[i].column(term) * width);
          factor += column * inbox[i].share(term);
        }
        factor = factor > 1e-6F ? factor : 1e-6F;
        store(factors + i * width + first, factor);
        const auto bits = (Integers)(product * factor);
        exponent += (bits >> 23) - 127;
        product = (Vector)((bits & 0x007fffff) | 0x3f800000);
      }
      store(scratch.mantissas.data() + first, product);
      store(scratch.exponents.data() + first, exponent);
    }
  }

  void update_marginal(Node node, Beliefs& beliefs, Field& field, Scratch& scratch,
                       Worker& worker) const {
    constexpr double kLog2 = 0.6931471805599453;
    const int bin = bins_.of(node);
    const Label first = beliefs.modes.first(beliefs.modes.of_node(node));
    const Label last = beliefs.modes.last(beliefs.modes.of_node(node), beliefs.k);
    const double* log_prior = beliefs.prior.log_prior(bin);
    double* scores = scratch.scores.data();
    const Label known = known_.empty() ? kNoLabel : known_[node];
    const float* log_odds =
        beliefs.log_odds.size() == 0 ? nullptr : beliefs.log_odds.data() + Offset{node} * beliefs.k;
    double best = -1e300;
    for (int l = first; l < last; ++l) {
      scores[l] = log_prior[l] - field.expected(l) + kLog2 * scratch.exponents[l];
      if (log_odds != nullptr) scores[l] += log_odds[l];
      if (known != kNoLabel && l != known) scores[l] = -1e300;
      best = std::max(best, scores[l]);
    }
    double total = 0;
    for (int l = first; l < last; ++l) {
      // The floor keeps products of two probabilities clear of the slow subnormal range.
      const auto behind = static_cast<float>(std::max(scores[l] - best, -30.0));
      total += scores[l] = scratch.mantissas[l] * std::exp(behind);
    }
    worker.log_partition += best + std::log(total);

    float* marginal = beliefs.marginal(node);
    double* counts = worker.counts.column(bin);
    const double factor = 1 / total;
    double change = 0;
    for (int l = first; l < last; ++l) {
      const auto prob = static_cast<float>(scores[l] * factor);
      const double step = double{prob} - std::exchange(marginal[l], prob);
      field.move(l, step);
      counts[l] += prob;
      // The term's own evidence takes the place of this in the score.
      if (log_odds != nullptr) worker.log_partition -= prob * log_odds[l];
      change += std::abs(step) / 2;
    }
    worker.change += change;
  }

  // The message to a neighbour is the marginal less that neighbour's factor. The sum of those
  // ratios is 1 / Z for the edge.
  void send_messages(Node node, const float* marginal, NodeRange own, NodeRange shared,
                     Scratch& scratch, Worker& worker) {
    const Offset width = scratch.codec.width();
    scratch.codec.focus_on(marginal);
    float* ratios = scratch.factors.data();
    double sums = 1;
    const Offset end = graph_.offset(node + 1);
    for (Offset i = graph_.offset(node); i < end; ++i, ratios += width) {
      __builtin_prefetch(inbox_.data() + mirror_[i + kAhead], 1);
      const Message incoming = inbox_[i];
      float* pairs = scratch.pairs.data() + columns_of(i, width);
      Vector total = {};
      for (Offset first = 0; first < width; first += kLanes) {
        Vector ratio;
        Vector factor;
        load(ratio, marginal + first);
        load(factor, ratios + first);
        ratio /= factor;
        store(ratios + first, ratio);
        total += ratio;
#pragma GCC unroll 8
        for (int term = 0; term < Codec::kTerms; ++term) {
          Vector sum;
          load(sum, pairs + incoming.column(term) * width + first);
          sum += ratio * incoming.share(term);
          store(pairs + incoming.column(term) * width + first, sum);
        }
      }
      const float sum = sum_lanes(total);
      sums *= sum;
      if (sums < 1e-250 || sums > 1e250)
        worker.log_partition += std::log(std::exchange(sums, 1)) / 2;

      const Node neighbor = graph_.entries()[i];
      const auto within = [neighbor](NodeRange range) {
        return static_cast<std::uint32_t>(neighbor - range.begin) <
               static_cast<std::uint32_t>(range.size());
      };
      Message& out = within(shared) != within(own)
                         ? worker.held.emplace_back(mirror_[i], Message{}).second
                         : inbox_[mirror_[i]];
      scratch.codec.encode(ratios, 1 / sum, out);
    }
    worker.log_partition += std::log(sums) / 2;
  }

  SweepTotals add_up(const std::vector<Worker>& workers, const Beliefs& beliefs) const {
    SweepTotals totals{Matrix(beliefs.k, beliefs.k * beliefs.reading.marks()),
                       Matrix(beliefs.k, bins_.size()),
                       0,
                       0,
                       {}};
    for (const Worker& worker : workers) {
      for (int a = 0; a < beliefs.k; ++a) {
        for (int column = 0; column < totals.ends.cols(); ++column) {
          const int b = column % beliefs.k;
          const int first = column / beliefs.k * (beliefs.width + 1);
          const double spread = worker.pairs(a, first + beliefs.width) * beliefs.background[b];
          totals.ends(a, column) += beliefs.affinity(a, b) * beliefs.mark_odds(a, column) *
                                    (worker.pairs(a, first + b) + spread);
        }
        for (int bin = 0; bin < bins_.size(); ++bin) totals.counts(a, bin) += worker.counts(a, bin);
      }
      totals.log_partition += worker.log_partition;
      totals.change += worker.change;
    }
    return totals;
  }

  const Graph& graph_;
  const Labels& known_;
  const DegreeBins& bins_;
  Context& context_;
  Chunks<Node> chunks_;
  Buffer<std::uint32_t> mirror_;  // for each edge end, the slot of the other end
  Buffer<std::uint8_t> marks_;    // of each edge end, if there are several
  Buffer<Message> inbox_;         // for each edge end, the message that its owner receives
};

}  // namespace coterie
