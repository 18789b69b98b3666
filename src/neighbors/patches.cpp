#include "neighbors/patches.h"

#include <algorithm>
#include <map>
#include <utility>

namespace coterie {
namespace {

// Copies count as further points, in units of the number that this share of the points does not
// exceed. So repeating a whole table makes no gap in it more certain.
constexpr double kUsualCopiesQuantile = 0.75;
// A point that counts for this many is a cloud by itself, such as the rows that are all zeros.
constexpr float kMassOfCloud = 10;

std::vector<float> weigh_copies(const Copies& copies) {
  std::vector<Node> counts = copies.counts;
  const auto usual = counts.begin() +
                     static_cast<Offset>(kUsualCopiesQuantile * static_cast<double>(counts.size()));
  std::nth_element(counts.begin(), usual, counts.end());
  std::vector<float> masses(copies.place.size());
  for (std::size_t i = 0; i < counts.size(); ++i)
    masses[copies.distinct[i]] = static_cast<float>(copies.counts[i]) / static_cast<float>(*usual);
  return masses;
}

}  // namespace

Patches describe_patches(const Graph& graph, const Points& points, Partition groups,
                         Context& context) {
  const Copies copies = find_copies(points, context);
  std::vector<float> masses = weigh_copies(copies);
  for (const Node point : copies.distinct) {
    if (masses[point] >= kMassOfCloud) groups.labels[point] = groups.k++;
  }
  for (Node point = 0; point < points.count; ++point)
    groups.labels[point] = groups.labels[copies.first(point)];
  Patches patches{points, graph, Partition::of(std::move(groups.labels)), {}, std::move(masses),
                  copies};
  const Labels& labels = patches.partition.labels;
  patches.all.resize(patches.partition.k);
  for (const Node point : copies.distinct) patches.all[labels[point]].members.push_back(point);

  context.run(patches.partition.k, [&](Offset own) {
    Patch& patch = patches.all[own];
    patch.sum.resize(points.dims);
    std::map<Label, Contact> contacts;
    for (const Node point : patch.members) {
      context.checkpoint(point);
      for (int j = 0; j < points.dims; ++j) patch.sum[j] += points[point][j];
      for (const Node neighbor : graph.neighbors(point)) {
        if (copies.first(neighbor) != neighbor) continue;
        Contact& contact = labels[neighbor] == own ? patch.inside : contacts[labels[neighbor]];
        contact.patch = labels[neighbor];
        contact.squared_lengths +=
            squared_distance(points[point], points[neighbor], points.width());
        ++contact.edges;
        ++patch.volume;
      }
    }
    for (const auto& [other, contact] : contacts) patch.contacts.push_back(contact);
    Random(0, own).shuffle(patch.members.data(), static_cast<Node>(patch.members.size()));
  });
  return patches;
}

}  // namespace coterie
