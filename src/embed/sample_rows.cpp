#include "embed/sample_rows.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "coterie/parallel.h"
#include "coterie/product_kernel.h"
#include "passes/subgraph.h"
#include "passes/weights.h"

namespace coterie {
namespace {

// Calls add(counts[entry]) for each entry of the lists. Those lie anywhere, so each is fetched
// ahead.
template <class Count, class Add>
void count_entries(const Lists& lists, Count* counts, Context& context, const Add& add) {
  constexpr Offset kAhead = 48;
  const Node* entries = lists.entries();
  for (Offset i = 0, end = lists.end(); i < end; ++i) {
    context.checkpoint(i);
    __builtin_prefetch(counts + entries[std::min(i + kAhead, end - 1)], 1);
    add(counts[entries[i]]);
  }
}

OwnedLists transpose_lists(const Lists& lists, Node columns, Context& context) {
  constexpr std::size_t kPlacedAtOnce = 2048;
  OwnedLists result{Buffer<Offset>(Offset{columns} + 1, 0), {}, {}, lists.reading()};
  result.make_room(lists.end());
  count_entries(lists, result.offsets.data() + 1, context, [](Offset& count) { ++count; });
  Offset position = 0;
  for (Offset& offset : result.offsets) position += std::exchange(offset, position);
  // Each task fills a range of columns, small enough for the cache where the rows are long.
  const auto tasks = static_cast<Offset>(
      std::clamp(static_cast<double>(lists.end()) / std::max(lists.rows(), 1) / 32, 2.0, 64.0));
  for_chunks(context, even_chunks(columns, divide_up(columns, tasks)), [&](NodeRange range) {
    // The entries are listed first and placed in a loop of their own, where cache misses overlap.
    std::vector<std::pair<Node, Offset>> found;  // each one's row and position
    Offset* next = result.offsets.data() + 1;
    for (Node row = 0; row < lists.rows(); ++row) {
      const Span<Node> list = lists.list(row);
      const Node* at = std::lower_bound(list.begin(), list.end(), range.begin);
      for (; at != list.end() && *at < range.end; ++at) {
        __builtin_prefetch(next + *at, 1);
        found.emplace_back(row, at - lists.entries());
      }
      if (found.size() < kPlacedAtOnce && row + 1 < lists.rows()) continue;
      context.checkpoint();
      for (const auto& [owner, from] : found) {
        const Offset place = next[lists.entries()[from]]++;
        result.entries[place] = owner;
        if (lists.weights() != nullptr) result.weights[place] = lists.weights()[from];
        if (lists.arcs() != nullptr) result.arcs[place] = lists.arcs()[from];
      }
      found.clear();
    }
  });
  return result;
}

// Some neighbouring columns of the sample's rows, stored both ways.
struct Slab {
  OwnedLists by_row;
  OwnedLists by_column;
  Buffer<float> scales;
};

// A column with a single entry adds only to the diagonal, so it is left out: on a sparse graph
// that is most of them.
std::vector<Node> shared_columns(const Lists& rows, Node n, Context& context) {
  Mask entries = filled<std::uint8_t>(n);
  count_entries(rows, entries.data(), context, [](std::uint8_t& seen) { seen += seen < 2; });
  return nodes_where(n, [&](Node node) { return entries[node] > 1; });
}

class SharedNeighbors : public Operator {
 public:
  SharedNeighbors(const GraphSource& graph, Span<Node> sample, bool regularized, int vectors,
                  Context& context)
      : size_(static_cast<Node>(sample.size())),
        width_(panel_width(vectors)),
        row_scales_(size_),
        diagonal_(size_),
        packed_(Offset{size_} * width_),
        summed_(packed_.size()) {
    const Volumes volumes(graph, context);
    const double added = std::max(volumes.mean(), 1e-30);
    const auto scale = [&](Node node) {
      return static_cast<float>(regularized ? 1 / (volumes[node] + added) : 1);
    };
    cut_slabs(graph, sample, scale, context);
    for_chunks(context, even_chunks(size_, 256), [&](NodeRange range) {
      for (Node i = range.begin; i < range.end; ++i) {
        double sum = 0;
        for (const Slab& slab : slabs_) {
          const Lists lists = slab.by_row.view();
          for (Offset at = lists.offset(i); at < lists.offset(i + 1); ++at) {
            sum += slab.scales[lists.entries()[at]] * lists.value(at) * lists.value(at);
          }
        }
        row_scales_[i] = std::sqrt(scale(sample[i]));
        diagonal_[i] = static_cast<float>(sum) * scale(sample[i]);
      }
    });
  }

  Offset size() const override { return size_; }
  int width() const override { return width_; }
  Offset cost() const override { return work_ * width_ / 16 + 1; }
  bool has_entries(Node row) const { return diagonal_[row] > 0; }

  void apply(ColumnView in, ColumnView out, Context& context) override {
    for_chunks(context, in.chunks(),
               [&](RowRange rows) { pack_rows(in, row_scales_.data(), rows, packed_.data()); });
    if (slabs_.empty()) std::fill(summed_.begin(), summed_.end(), 0.0F);
    for (const Slab& slab : slabs_) {
      multiply_lists(slab.by_column.view(), packed_.data(), width_, middle_.data(), context,
                     slab.scales.data());
      add_to_rows(slab.by_row.view(), &slab == slabs_.data(), context);
    }
    for_chunks(context, in.chunks(), [&](RowRange rows) {
      unpack_rows(summed_.data(), row_scales_.data(), rows, out);
      for (int j = 0; j < width_; ++j) {
        for (Offset row = rows.begin; row < out.clip(rows).end; ++row) {
          out[j][row] -= diagonal_[row] * in[j][row];
        }
      }
    });
  }

 private:
  // A product holds a row of floats for each column of one slab, so slabs bound its memory.
  template <class Scale>
  void cut_slabs(const GraphSource& graph, Span<Node> sample, const Scale& scale,
                 Context& context) {
    const OwnedLists rows = gather_lists(graph, sample, context);
    const std::vector<Node> columns = shared_columns(rows.view(), graph.nodes(), context);
    const auto count = static_cast<Offset>(columns.size());
    const Offset most = std::max<Offset>(2 * Offset{size_}, kLeastSlabFloats / width_);
    for (const Range<Offset> range : even_chunks(count, most)) {
      const Span<Node> own(columns.data() + range.begin, columns.data() + range.end);
      Slab& slab = slabs_.emplace_back();
      slab.by_row = select_lists(rows.view(), {graph.nodes(), own}, context);
      slab.by_column = transpose_lists(slab.by_row.view(), static_cast<Node>(own.size()), context);
      slab.scales = Buffer<float>(own.size());
      for_each_index(context, own.size(), [&](Offset j) { slab.scales[j] = scale(own[j]); });
      work_ += slab.by_row.view().end() + own.size();
    }
    middle_ = Buffer<float>(std::min(count, most) * width_);
  }

  void add_to_rows(const Lists& by_row, bool first, Context& context) {
    for_chunks(context, node_chunks(by_row, kDefaultGrain / 2), [&](NodeRange range) {
      float* sums = summed_.data() + Offset{range.begin} * width_;
      Buffer<float> part(first ? 0 : Offset{range.size()} * width_);
      vectorized(context.simd(), [&] {
        multiply_rows(by_row.slice(range.begin, size_), {0, range.size(), 0}, middle_.data(),
                      width_, first ? sums : part.data());
        for (Offset i = 0; i < part.size(); i += 2) {
          sums[i] += part[i];
          sums[i + 1] += part[i + 1];
        }
      });
    });
  }

  static constexpr Offset kLeastSlabFloats = Offset{1} << 21;

  Node size_;
  int width_;
  Offset work_ = 0;
  std::vector<Slab> slabs_;
  Buffer<float> row_scales_;
  Buffer<float> diagonal_;
  Buffer<float> packed_;
  Buffer<float> middle_;
  Buffer<float> summed_;
};

}  // namespace

SpectralFit fit_sample_rows(const GraphSource& graph, Span<Node> sample, int k,
                            const SampleRowOptions& options, Context& context) {
  const auto size = static_cast<Node>(sample.size());
  check_spectral_memory(size, k, options.dims, context);
  EigenOptions eigen_options;
  eigen_options.vectors = std::min(options.dims.value_or(options.rank + options.regularized), size);
  eigen_options.optional = options.dims ? 0 : std::max(eigen_options.vectors - options.rank, 0);
  // Assignment and refinement mend far more than this leaves.
  eigen_options.tolerance = 0.1;
  SharedNeighbors matrix(graph, sample, options.regularized, eigen_options.vectors, context);
  Eigenpairs eigen = leading_eigenpairs(matrix, eigen_options, context);

  SpectralFit fit{{},           Mask(size),     std::move(eigen.vectors),
                  eigen.values, eigen.products, eigen.converged};
  const ColumnView rows = fit.embedding.view();
  // Where nearly all pairs are edges, the diagonal that was taken off can outweigh what weights
  // show.
  const bool by_values =
      options.regularized &&
      !(graph.is_weighted() && eigen.values[std::min(options.rank, rows.count) - 1] <= 0);
  for_each_index(context, size, [&](Node i) {
    double squares = 0;
    for (int j = 0; j < rows.count; ++j) squares += rows[j][i] * rows[j][i];
    fit.informed[i] = matrix.has_entries(i) && squares * size > 1e-8;
    for (int j = 0; j < rows.count && by_values; ++j) {
      rows[j][i] *= static_cast<float>(std::sqrt(std::max(eigen.values[j], 0.0)));
    }
  });
  if (options.normalize.value_or(options.regularized)) normalize_rows(rows, context);
  fit.labels = kmeans(rows, fit.informed, k, context);
  return fit;
}

}  // namespace coterie
