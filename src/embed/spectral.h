// Spectral clustering: eigenvectors of a matrix of the graph, then k-means on their rows.
#pragma once

#include <optional>
#include <vector>

#include "coterie/context.h"
#include "embed/kmeans.h"
#include "embed/operators.h"
#include "passes/source.h"

namespace coterie {

// The block solver; Spectra's; or Spectra's where the first has not converged.
enum class Solver { kBlock, kSpectra, kEither };

// What is left unset takes the method's own default.
struct SpectralOptions {
  SpectralMethod method = SpectralMethod::kRegularized;
  std::optional<bool> normalize;         // scale each row to length 1
  std::optional<double> regularization;  // as a multiple of the mean degree
  std::optional<int> dims;               // the number of eigenvectors
  std::optional<int> rough_products;     // for a start: the most products, at a loose tolerance
  Solver solver = Solver::kBlock;        // singular vectors have only the block solver
  bool find_unreached = true;            // leave out components on which the eigenvectors vanish
};

struct SpectralFit {
  Labels labels;
  Mask informed;
  Columns embedding;  // the rows that k-means saw
  std::vector<double> eigenvalues;
  int products = 0;
  bool converged = true;
};

// The working memory of that many eigenvectors, in bytes.
inline double spectral_bytes(double nodes, int vectors) { return nodes * (80 + 32.0 * vectors); }
void check_spectral_memory(Node nodes, int k, std::optional<int> dims, Context& context);

// A graph that is read with a one-way flow gets the singular vectors of directed_operator.h.
SpectralFit fit_spectral(const GraphSource& graph, int k, const SpectralOptions& options,
                         Context& context);

// The same for labels that another method will refine, and so with less work.
SpectralFit fit_spectral_start(const GraphSource& graph, int k, SpectralOptions options,
                               Context& context);
// Above this many edges, a start's last products cost more than refinement needs to mend their
// lack.
constexpr Offset kRoughStartEdges = 1000000;

// k-means on each node's degree and the sum of its neighbours' degrees (Amini, Chen, Bickel and
// Levina 2013, section 2.3.1).
Labels cluster_by_degrees(const GraphSource& graph, int k, Context& context);

// The rank of the matrix that k communities give the graph as it is read.
int informative_vectors(const GraphSource& graph, int k);

// The same label for all nodes, or one for each mode.
Labels one_community(const GraphSource& graph);

// Marks the nodes that have an edge.
Mask connected_nodes(const GraphSource& graph, Context& context);

}  // namespace coterie
