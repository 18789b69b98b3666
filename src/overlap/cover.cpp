#include "overlap/cover.h"

#include <algorithm>

namespace coterie {

void keep_largest(Memberships& memberships) {
  std::sort(memberships.begin(), memberships.end(), [](Membership a, Membership b) {
    return std::pair(-a.share, a.community) < std::pair(-b.share, b.community);
  });
  memberships.resize(std::min<std::size_t>(memberships.size(), kMostMemberships));
}

std::vector<double> sum_strengths(const Lists& graph) {
  std::vector<double> degrees(graph.rows());
  for (Node node = 0; node < graph.rows(); ++node) {
    for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end)
      degrees[node] += graph.weight(end);
  }
  return degrees;
}

Cover::Cover(const std::vector<double>& degrees, Label labels)
    : rows_(degrees.size()), totals_{std::vector<double>(labels), std::vector<Node>(labels)} {
  for (Node node = 0; node < nodes(); ++node) {
    rows_[node].degree = static_cast<float>(degrees[node]);
    totals_.volume += rows_[node].degree;
    count(node, 1);
  }
}

void Cover::add_counted(double degree, Span<Membership> memberships) {
  rows_.emplace_back().degree = static_cast<float>(degree);
  store(rows_.back(), memberships);
}

void Cover::add_newcomer(double degree) {
  rows_.emplace_back().degree = static_cast<float>(degree);
  ++newcomers_;
}

Label Cover::communities() const {
  return labels() - static_cast<Label>(std::count(totals_.sizes.begin(), totals_.sizes.end(), 0));
}

double Cover::share(Node node, Label community) const {
  for (const Membership& own : of(node)) {
    if (own.community == community) return own.share;
  }
  return 0;
}

void Cover::store(Row& row, Span<Membership> memberships) {
  row.count = static_cast<int>(memberships.size());
  if (row.count > row.room) {
    row.room = std::max(row.count, 2 * row.room);
    row.start = static_cast<Offset>(slots_.size());
    slots_.resize(slots_.size() + row.room);
  }
  std::copy(memberships.begin(), memberships.end(), slots_.begin() + row.start);
  row.random_share = static_cast<float>(std::max(1 - inner_share(memberships), kLeastRandomShare));
}

void Cover::count(Node node, int sign) {
  for (const Membership& own : of(node)) {
    totals_.volumes[own.community] += sign * degree(node) * own.share;
    totals_.sizes[own.community] += sign;
    totals_.memberships += sign;
  }
  totals_.random_volume += sign * degree(node) * random_share(node);
  const auto last = static_cast<int>(totals_.by_count.size()) - 1;
  if (degree(node) > 0) totals_.by_count[std::min(rows_[node].count, last)] += sign;
}

void Cover::divide_edge(Node from, Node to, Memberships& parts) const {
  parts.clear();
  const double mean = std::max(totals_.random_volume / totals_.volume, kLeastRandomShare);
  const double random =
      random_rate(random_share(from), random_share(to) / mean, mean) / totals_.volume;
  double total = 1;
  for (const Membership& own : of(from)) {
    const double other = share(to, own.community);
    if (other == 0) continue;
    const double odds = own.share * other / totals_.volumes[own.community] / random;
    parts.push_back({own.community, static_cast<float>(odds)});
    total += odds;
  }
  for (Membership& part : parts) part.share = static_cast<float>(part.share / total);
}

void Cover::assign(Node node, Span<Membership> memberships) {
  count(node, -1);
  store(rows_[node], memberships);
  count(node, 1);
}

Label Cover::add_label() {
  totals_.volumes.push_back(0);
  totals_.sizes.push_back(0);
  return labels() - 1;
}

std::vector<std::vector<Node>> Cover::members() const {
  std::vector<std::vector<Node>> lists(labels());
  for (Node node = 0; node < nodes(); ++node) {
    for (const Membership& own : of(node)) lists[own.community].push_back(node);
  }
  return lists;
}

Cover Cover::relabelled(const Labels& names, Label count) const {
  Cover result({std::vector<double>(count), std::vector<Node>(count), 0, totals_.volume, 0});
  Memberships kept;
  for (Node node = 0; node < nodes(); ++node) {
    kept.clear();
    for (const Membership& own : of(node)) {
      if (names[own.community] != kNoLabel) kept.push_back({names[own.community], own.share});
    }
    result.add_counted(degree(node), kept);
    result.count(node, 1);
  }
  return result;
}

Cover Cover::compacted(Node least) const {
  Labels names(labels(), kNoLabel);
  Label count = 0;
  for (Label label = 0; label < labels(); ++label) {
    if (totals_.sizes[label] >= least) names[label] = count++;
  }
  return relabelled(names, count);
}

}  // namespace coterie
