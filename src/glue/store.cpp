// Glue for writing graph stores.
#include "glue/options.h"
#include "glue/source_call.h"

#include <string>

#include "passes/copy.h"
#include "read/binary_file.h"
#include "read/integer_ids.h"
#include "store/checksum.h"

using namespace coterie;
using Rcpp::Named;

namespace {

ShardOptions shard_options(const Rcpp::List& list) {
  return r::read_options<ShardOptions>(list, [](ShardOptions& out, r::OptionList& in) {
    in.set("prefix", out.prefix);
    in.set("memory", out.memory);
    in.set("shards", out.shards);
  });
}

Rcpp::List written_to_r(const WrittenShards& written) {
  std::vector<std::string> paths;
  std::vector<std::string> checksums;
  for (const ShardEntry& shard : written.shards) {
    paths.push_back(shard.path);
    checksums.push_back(shard.checksum);
  }
  const Rcpp::List shards = Rcpp::List::create(
      Named("path") = paths, Named("nodes") = r::column(written.shards, &ShardEntry::nodes),
      Named("ends") = r::column(written.shards, &ShardEntry::ends),
      Named("blocks") = r::column(written.shards, &ShardEntry::blocks),
      Named("checksum") = checksums);
  Rcpp::List result =
      Rcpp::List::create(Named("shards") = shards, Named("weight_unit") = written.unit,
                         Named("loops") = static_cast<double>(written.loops),
                         Named("repeats") = static_cast<double>(written.repeats));
  if (written.shards[0].kept.direction) result["arc_count"] = static_cast<double>(written.arcs);
  r::add_counts(result, written.weights);
  return result;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List copy_into_shards_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                const Rcpp::List& options) {
  const r::SourceCall call(settings, graph);
  WrittenShards written = copy_into_shards(call.graph(), shard_options(options), call.context());
  written.unit = call.unit();
  return written_to_r(written);
}

// The ends in `spill` are among the ascending `ids`, if there are any. Their ranks there, or else
// the ends themselves, are the nodes, or positions in `places`, which has each one's node. With two
// modes, the second ends' places follow those of the first.
// [[Rcpp::export(rng = false)]]
Rcpp::List sort_into_shards_cpp(const Rcpp::List& settings, const std::string& spill, int n,
                                const Rcpp::IntegerVector& ids, const Rcpp::IntegerVector& places,
                                bool has_weights, bool keep, bool directed, bool two_modes,
                                const Rcpp::List& options) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const IdRanks ranks(r::span(ids));
  const Span<int> place = r::span(places);
  const auto renumber = [&](EdgePieces& edges) {
    if (ids.size() > 0) ranks.renumber(edges, context);
    if (place.empty()) return;
    const Offset second = two_modes ? place.size() / 2 : 0;
    context.run(static_cast<Offset>(edges.size()), [&](Offset piece) {
      for (Edge& edge : edges[piece]) edge = {place[edge.from] - 1, place[second + edge.to] - 1};
    });
  };
  return written_to_r(sort_into_shards(spill, has_weights, {has_weights && keep, directed}, n,
                                       renumber, shard_options(options), context));
}

// [[Rcpp::export(rng = false)]]
std::string checksum_cpp(const Rcpp::RawVector& bytes) {
  return checksum_text(checksum_bytes(r::span(bytes)));
}

// Appends `bytes` to the file, and waits until all of it is on the disk.
// [[Rcpp::export(rng = false)]]
void finish_file_cpp(const Rcpp::List& settings, const std::string& path,
                     const Rcpp::RawVector& bytes) {
  r::Engine(settings).context().checkpoint();
  BinaryFile file(path, BinaryFile::Mode::kAppend);
  file.write(bytes.begin(), bytes.size());
  file.close(true);
}
