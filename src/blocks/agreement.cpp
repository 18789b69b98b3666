#include "blocks/agreement.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <map>
#include <numeric>
#include <queue>
#include <tuple>
#include <utility>

namespace coterie {
namespace {

// The Hungarian method by shortest augmenting paths, on the non-empty cells alone. A cell costs
// minus its overlap, and row i may stay unmatched by taking column cols + i, which costs nothing.
class Matcher {
 public:
  explicit Matcher(const CrossTable& table)
      : table_(table),
        col_of_(table.rows(), kFree),
        row_price_(table.rows()),
        cols_(Offset{table.cols} + table.rows()) {}

  void add_row(Label first) {
    Queue queue;
    std::vector<Offset> touched;
    Label row = first;
    double reach = 0;
    Offset col = 0;
    for (;;) {
      for (const CrossTable::Cell cell : table_.row(row)) {
        relax(row, cell.col, reach - cell.overlap, queue, touched);
      }
      relax(row, Offset{table_.cols} + row, reach, queue, touched);
      for (col = std::get<2>(queue.top()); cols_[col].done; col = std::get<2>(queue.top())) {
        queue.pop();
      }
      cols_[col].done = true;
      reach = cols_[col].distance;
      if (cols_[col].row == kFree) break;
      row = cols_[col].row;
    }

    row_price_[first] += reach;
    for (const Offset j : touched) {
      Column& column = cols_[j];
      if (column.done && column.row != kFree) {
        row_price_[column.row] += reach - column.distance;
        column.price -= reach - column.distance;
      }
      column.done = false;
      column.distance = kUnreached;
    }
    while (col != kFree) {
      cols_[col].row = cols_[col].reached_from;
      col = std::exchange(col_of_[cols_[col].row], col);
    }
  }

  Label column_of(Label row) const {
    return col_of_[row] < table_.cols ? static_cast<Label>(col_of_[row]) : kNoLabel;
  }

 private:
  static constexpr Label kFree = -1;
  static constexpr double kUnreached = std::numeric_limits<double>::infinity();

  struct Column {
    double price = 0;
    double distance = kUnreached;
    Label row = kFree;
    Label reached_from = kFree;
    bool done = false;
  };
  // At equal distance a free column comes first, since it ends the search.
  using Entry = std::tuple<double, bool, Offset>;
  using Queue = std::priority_queue<Entry, std::vector<Entry>, std::greater<>>;

  void relax(Label row, Offset col, double cost, Queue& queue, std::vector<Offset>& touched) {
    Column& column = cols_[col];
    const double distance = cost - row_price_[row] - column.price;
    if (column.done || distance >= column.distance) return;
    if (column.distance == kUnreached) touched.push_back(col);
    column.distance = distance;
    column.reached_from = row;
    queue.emplace(distance, column.row != kFree, col);
  }

  const CrossTable& table_;
  std::vector<Offset> col_of_;
  std::vector<double> row_price_;
  std::vector<Column> cols_;
};

// The mean of (x / n) log(n x / (a b)), where x nodes are in both of two random sets of a and b.
// x is hypergeometric. Its probabilities follow from their ratios, from the likeliest x outward.
double expected_cell_information(double a, double b, double n) {
  constexpr double kNegligible = 1e-18;
  const auto ratio_to_next = [&](double x) {
    return (a - x) * (b - x) / ((x + 1) * (n - a - b + x + 1));
  };
  double total = 0;
  double sum = 0;
  const auto add = [&](double x, double odds) {
    total += odds;
    if (x > 0) sum += odds * x / n * std::log(n * x / (a * b));
  };
  const double least = std::max(a + b - n, 0.0);
  const double mode = std::clamp(std::floor((a + 1) * (b + 1) / (n + 2)), least, std::min(a, b));
  for (double x = mode, odds = 1; odds > kNegligible;) {
    add(x, odds);
    odds *= ratio_to_next(x++);
  }
  for (double x = mode, odds = 1; x > least && odds > kNegligible;) {
    odds /= ratio_to_next(--x);
    add(x, odds);
  }
  return sum / total;
}

// How many communities have each size.
std::map<Node, double> count_sizes(Span<Node> sizes) {
  std::map<Node, double> counts;
  for (const Node size : sizes) ++counts[size];
  return counts;
}

}  // namespace

double expected_mutual_information(Span<Node> a_sizes, Span<Node> b_sizes, Context& context) {
  const double n = std::accumulate(a_sizes.begin(), a_sizes.end(), 0.0);
  const std::map<Node, double> b_counts = count_sizes(b_sizes);
  double sum = 0;
  for (const auto& [a, a_count] : count_sizes(a_sizes)) {
    context.checkpoint();
    for (const auto& [b, b_count] : b_counts) {
      sum += a_count * b_count * expected_cell_information(a, b, n);
    }
  }
  return sum;
}

CrossTable cross_tabulate(Span<Label> a, int a_labels, Span<Label> b, int b_labels) {
  std::vector<Offset> next(a_labels + 1);
  for (const Label label : a) ++next[label + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  Labels grouped(a.size());
  for (Offset i = 0; i < a.size(); ++i) grouped[next[a[i]]++] = b[i];

  CrossTable table;
  table.cols = b_labels;
  std::vector<Offset> cell_of(b_labels, -1);
  for (Offset row = 0, i = 0; row < a_labels; ++row) {
    for (; i < next[row]; ++i) {
      Offset& cell = cell_of[grouped[i]];
      if (cell < table.starts.back()) {
        cell = static_cast<Offset>(table.cells.size());
        table.cells.push_back({grouped[i], 0});
      }
      ++table.cells[cell].overlap;
    }
    table.starts.push_back(static_cast<Offset>(table.cells.size()));
  }
  return table;
}

Labels best_matching(const CrossTable& table, Context& context) {
  Matcher matcher(table);
  for (Label row = 0; row < table.rows(); ++row) {
    context.checkpoint();
    matcher.add_row(row);
  }
  Labels matched(table.rows());
  for (Label row = 0; row < table.rows(); ++row) matched[row] = matcher.column_of(row);
  return matched;
}

Labels best_permutation(const Matrix& overlap, Context& context) {
  // Every cell is worth something, so that no label is left unmatched.
  CrossTable table;
  table.cols = overlap.rows();
  for (int from = 0; from < overlap.cols(); ++from) {
    for (int to = 0; to < overlap.rows(); ++to) table.cells.push_back({to, 1 + overlap(to, from)});
    table.starts.push_back(static_cast<Offset>(table.cells.size()));
  }
  return best_matching(table, context);
}

}  // namespace coterie
