#include "passes/pass.h"

#include <map>

#include "coterie/error.h"

namespace coterie {
namespace {

std::map<std::string, PassServer>& servers() {
  static std::map<std::string, PassServer> known;
  return known;
}

}  // namespace

void absorb_part(WireReader& in, Sums& sums) {
  const auto more = in.next<std::vector<Offset>>();
  sums.values.resize(more.size());
  for (std::size_t i = 0; i < more.size(); ++i) sums.values[i] += more[i];
}

Labels apply_moves(NewLabels moved, const Labels& before, Context& context) {
  Labels& labels = moved.values;
  for_each_index(context, static_cast<Node>(before.size()), [&](Node node) {
    labels[node] = labels[node] == kNoLabel ? before[node] : labels[node];
  });
  return std::move(labels);
}

void register_pass(const char* name, PassServer server) { servers()[name] = std::move(server); }

const PassServer& find_pass(const std::string& name) {
  const auto found = servers().find(name);
  if (found == servers().end()) throw Error("This release has no pass \"" + name + "\".");
  return found->second;
}

}  // namespace coterie
