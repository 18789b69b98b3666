// The small communities that the edges of a graph of neighbours show, with where their points lie
// and where they touch. The test for a gap builds on these.
#pragma once

#include <vector>

#include "model/partition.h"
#include "neighbors/points.h"

namespace coterie {

// The edges between two patches.
struct Contact {
  Label patch;
  double edges = 0;
  double squared_lengths = 0;

  // It is greatest where the points are densest along a border.
  double closeness() const { return edges * edges / squared_lengths; }
};

struct Patch {
  std::vector<Node> members;  // its distinct points, shuffled so that the first few are a sample
  std::vector<double> sum;    // of those
  double volume = 0;
  Contact inside{kNoLabel};
  std::vector<Contact> contacts;

  double size() const { return static_cast<double>(members.size()); }
};

struct Patches {
  Points points;
  Graph graph;
  Partition partition;
  std::vector<Patch> all;
  // What each distinct point counts for. That is 1, unless it has unusually many copies.
  std::vector<float> masses;
  Copies copies;

  const Patch& operator[](Label patch) const { return all[patch]; }
};

// Copies of a point join the patch of the first. A point with very many is a patch by itself.
Patches describe_patches(const Graph& graph, const Points& points, Partition groups,
                         Context& context);

}  // namespace coterie
