// Glue for reading a graph in passes, here or on workers.
#include "glue/source_call.h"

#include <cstring>
#include <string>
#include <vector>

#include "blocks/partition_summary.h"
#include "passes/weights.h"

using namespace coterie;

namespace {

Rcpp::RawVector to_message(const Workers::Write& write) {
  WireWriter measure;
  write(measure);
  Rcpp::RawVector message(r::allocate(RAWSXP, measure.size()));
  WireWriter out(message.begin());
  write(out);
  return message;
}

// It takes the list that pass_dispatcher() makes.
class FutureWorkers : public Workers {
 public:
  explicit FutureWorkers(const Rcpp::List& dispatcher)
      : dispatch_(dispatcher["run"]),
        ask_(dispatcher["worthwhile"]),
        worthwhile_(Rcpp::as<bool>(ask_())) {}

  void run(const char* pass, bool alone, const Write& write, const Read& read) override {
    const Rcpp::List shares = dispatch_(pass, to_message(write), alone);
    for (R_xlen_t i = 0; i < shares.size(); ++i) {
      read(WireReader(r::span(Rcpp::RawVector(shares[i]))));
    }
    worthwhile_ = Rcpp::as<bool>(ask_());
  }
  bool are_worthwhile() const override { return worthwhile_; }

 private:
  Rcpp::Function dispatch_;
  Rcpp::Function ask_;
  bool worthwhile_;
};

std::vector<ShardEntry> shard_entries(const Rcpp::List& columns) {
  const auto paths = Rcpp::as<std::vector<std::string>>(columns["path"]);
  const auto checksums = Rcpp::as<std::vector<std::string>>(columns["checksum"]);
  const Rcpp::NumericVector nodes = columns["nodes"];
  const Rcpp::NumericVector ends = columns["ends"];
  const Rcpp::NumericVector blocks = columns["blocks"];
  const Kept kept{r::optional<bool>(columns, "weighted").value_or(false),
                  r::optional<bool>(columns, "directed").value_or(false)};
  std::vector<ShardEntry> shards(paths.size());
  for (R_xlen_t i = 0; i < nodes.size(); ++i) {
    shards[i] = {paths[i],
                 static_cast<Node>(nodes[i]),
                 static_cast<Offset>(ends[i]),
                 static_cast<Offset>(blocks[i]),
                 checksums[i],
                 kept};
  }
  return shards;
}

}  // namespace

r::SourceCall::SourceCall(const Rcpp::List& settings, const Rcpp::List& graph)
    : Engine(settings), weights_(graph), source_(open(graph)) {}

GraphSource r::SourceCall::open(const Rcpp::List& graph) {
  if (!graph.containsElementNamed("shards")) return lists_.emplace(graph, context()).view();
  const std::vector<ShardEntry> shards = shard_entries(graph["shards"]);
  const std::vector<int> share =
      optional<std::vector<int>>(graph, "share")
          .value_or(std::vector<int>{1, static_cast<int>(shards.size())});
  if (const auto dispatch = optional<Rcpp::List>(graph, "dispatch")) {
    workers_ = std::make_unique<FutureWorkers>(*dispatch);
  }
  return GraphSource(shards_.emplace(shards, share[0] - 1, share[1], context()), weights_.reading(),
                     workers_.get(), modes_of(graph));
}

// [[Rcpp::export(rng = false)]]
Rcpp::RawVector serve_pass_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                               const std::string& pass, const Rcpp::RawVector& arguments) {
  const r::SourceCall call(settings, graph);
  WireReader in(r::span(arguments));
  return to_message(find_pass(pass)(call.graph(), in, call.context()));
}

// With direction, the edges that each node sends and receives.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector degrees_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::SourceCall call(settings, graph);
  if (call.graph().is_directed()) {
    const std::vector<float> sent = count_one_way(call.graph(), Flow::kOut, call.context());
    const std::vector<float> received = count_one_way(call.graph(), Flow::kIn, call.context());
    return r::tabulate<Rcpp::IntegerVector>(call.graph().nodes(), call.context(), [&](Offset node) {
      return static_cast<int>(sent[node]) + static_cast<int>(received[node]);
    });
  }
  return r::tabulate<Rcpp::IntegerVector>(call.graph().nodes(), call.context(), [&](Offset node) {
    return call.graph().degree(static_cast<Node>(node));
  });
}

// The lists of a store, as a `coterie_graph` holds them.
// [[Rcpp::export(rng = false)]]
Rcpp::List load_lists_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::SourceCall call(settings, graph);
  const GraphSource& source = call.graph();
  Buffer<Offset> offsets(Offset{source.nodes()} + 1);
  offsets[0] = 0;
  for (Node i = 0; i < source.nodes(); ++i) offsets[i + 1] = offsets[i] + source.degree(i);
  Rcpp::IntegerVector neighbors(r::allocate(INTSXP, source.edge_ends()));
  Rcpp::IntegerVector weights(r::allocate(INTSXP, source.is_weighted() ? source.edge_ends() : 0));
  Rcpp::IntegerVector arcs(r::allocate(INTSXP, source.is_directed() ? source.edge_ends() : 0));
  for_chunks(
      call.context(), source.pieces(),
      [&, out = neighbors.begin(), bits = weights.begin(),
       arc_bits = arcs.begin()](NodeRange range) {
        const Piece piece = source.read(range);
        std::copy(piece.neighbors(range.begin).begin(), piece.neighbors(range.end - 1).end(),
                  out + offsets[range.begin]);
        const Lists& lists = piece.lists();
        if (lists.arcs() != nullptr)
          std::memcpy(arc_bits + offsets[range.begin], lists.arcs(), lists.end() * sizeof(Arc));
        if (lists.weights() == nullptr) return;
        std::memcpy(bits + offsets[range.begin], lists.weights(), lists.end() * sizeof(Weight));
      });
  Rcpp::List lists =
      r::lists_to_r({source.nodes(), offsets.data(), nullptr}, neighbors, call.context());
  if (source.is_directed()) {
    lists["arcs"] = arcs;
    lists["arc_count"] = graph["arc_count"];
  }
  if (!source.is_weighted()) return lists;
  lists["weights"] = weights;
  lists["weight_unit"] = call.unit();
  return lists;
}

// The scale of the weights, or NULL if they are all equal.
// [[Rcpp::export(rng = false)]]
SEXP measure_weights_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::SourceCall call(settings, graph);
  const std::optional<WeightScale> scale =
      call.graph().edges() > 0 ? measure_weights(call.graph(), call.context()) : std::nullopt;
  return scale ? SEXP{r::to_r(*scale, call.unit())} : R_NilValue;
}

// Opening a store checks the shards' sizes and heads. `every_block` reads the rest too.
// [[Rcpp::export(rng = false)]]
void check_store_cpp(const Rcpp::List& settings, const Rcpp::List& graph, bool every_block) {
  const r::SourceCall call(settings, graph);
  if (!every_block) return;
  for_chunks(call.context(), call.graph().pieces(),
             [&](NodeRange range) { call.graph().read(range); });
}
