#include "series/lineage.h"

#include <algorithm>
#include <utility>

#include "blocks/agreement.h"

namespace coterie {

Labels inherit_labels(const Partition& now, const Labels& earlier,
                      const std::vector<double>& earlier_sizes, double least_shared,
                      Context& context) {
  Labels rows;
  Labels columns;
  for (std::size_t node = 0; node < earlier.size(); ++node) {
    if (earlier[node] == kNoLabel) continue;
    rows.push_back(now.labels[node]);
    columns.push_back(earlier[node]);
  }
  Labels kept(now.k, kNoLabel);
  if (rows.empty()) return kept;
  const CrossTable table =
      cross_tabulate(rows, now.k, columns, static_cast<int>(earlier_sizes.size()));
  const Labels matches = best_matching(table, context);
  for (Label label = 0; label < now.k; ++label) {
    double nodes = 0;
    double shared = 0;
    for (const CrossTable::Cell& cell : table.row(label)) {
      nodes += cell.overlap;
      if (cell.col == matches[label]) shared = cell.overlap;
    }
    if (shared > 0 && shared >= least_shared * std::min(nodes, earlier_sizes[matches[label]]))
      kept[label] = matches[label];
  }
  return kept;
}

void align_labels(const Series& series, SeriesLabels& labels, double least_shared,
                  Context& context) {
  std::vector<double> sizes;  // of each label, when it was last seen
  for (const Label label : series.before()) {
    if (label >= static_cast<Label>(sizes.size())) sizes.resize(label + 1);
    if (label != kNoLabel) ++sizes[label];
  }
  for (int slice = 0; slice < series.size(); ++slice) {
    const Partition now = Partition::of(std::move(labels[slice]));
    Labels earlier(now.labels.size());
    for (Node node = 0; node < series[slice].graph.nodes(); ++node) {
      const Visit last = series.previous({slice, node});
      earlier[node] = last.slice < 0 ? series.before(node) : labels[last.slice][last.node];
    }
    Labels kept = inherit_labels(now, earlier, sizes, least_shared, context);
    const std::vector<double> own_sizes = now.sizes();
    for (Label label = 0; label < now.k; ++label) {
      if (kept[label] == kNoLabel) {
        kept[label] = static_cast<Label>(sizes.size());
        sizes.emplace_back();
      }
      sizes[kept[label]] = own_sizes[label];
    }
    labels[slice] = now.merged({kept, 0}).labels;
  }
}

}  // namespace coterie
