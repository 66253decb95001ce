/// @file
/// Which nodes share a cell: the fixed pattern of every matrix on a mesh.
#pragma once

#include <cstdint>
#include <memory>
#include <meniscus/fem/numbering.hpp>
#include <meniscus/linalg/pattern.hpp>
#include <numeric>

namespace meniscus::detail {

template <int Dim, int RowDegree, int ColumnDegree, class RowElement = Lagrange<Dim, RowDegree>,
          class ColumnElement = Lagrange<Dim, ColumnDegree>>
struct Graph {
  static constexpr int row_nodes = node_count_of<RowElement>;
  static constexpr int column_nodes = node_count_of<ColumnElement>;
  static constexpr bool linear = RowDegree * ColumnDegree == 1 && is_lagrange<RowElement> && is_lagrange<ColumnElement>;

  std::shared_ptr<const Pattern> pattern;
  /// For each slot of a cell and each pair of its nodes, the place of their entry within its row. Assembly never
  /// searches.
  std::vector<std::array<std::array<std::uint16_t, column_nodes>, row_nodes>> places;
  /// Only between P1 spaces: the same, within the whole pattern.
  std::vector<std::array<std::array<int, column_nodes>, row_nodes>> entries;

  explicit Graph(const Mesh<Dim>& mesh) {
    const auto& order = mesh.template cached<Groups<Dim>>().order;
    places.resize(order.size());
    entries.resize(linear ? order.size() : 0);
    const auto& rows = mesh.template cached<Numbering<Dim, RowDegree, RowElement>>();
    const auto& columns = mesh.template cached<Numbering<Dim, ColumnDegree, ColumnElement>>();
    const int height = rows.positions.size(), width = columns.positions.size();

    std::vector<int> starts(height + 2), uses(order.size() * row_nodes);  // a use is slot · row_nodes + i
    for (const int cell : order) {
      for (const int node : rows.of_cell[cell]) ++starts[node + 2];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (int use = 0; use < std::ssize(uses); ++use) {
      uses[starts[rows.of_cell[order[use / row_nodes]][use % row_nodes] + 1]++] = use;
    }

    pattern = std::make_shared<Pattern>(Pattern::build(height, width, [&](int row, const auto& add) {
      for (int k = starts[row]; k < starts[row + 1]; ++k) {
        for (const int column : columns.of_cell[order[uses[k] / row_nodes]]) add(column);
      }
    }));

    std::vector<std::uint16_t> place_of(width);
    for (int row = 0; row < height; ++row) {
      require(pattern->length(row) <= UINT16_MAX, "too many cells meet at {}", coordinates(rows.positions[row]));
      for (int k = 0; k < pattern->length(row); ++k) place_of[pattern->columns[pattern->starts[row] + k]] = k;
      for (int k = starts[row]; k < starts[row + 1]; ++k) {
        const int slot = uses[k] / row_nodes, i = uses[k] % row_nodes;
        for (int j = 0; j < column_nodes; ++j) places[slot][i][j] = place_of[columns.of_cell[order[slot]][j]];
        for (int j = 0; j < column_nodes && !entries.empty(); ++j) {
          entries[slot][i][j] = pattern->starts[row] + places[slot][i][j];
        }
      }
    }
  }
};

template <class Rows, class Columns>
using GraphOf =
    Graph<Rows::dimension, Rows::degree, Columns::degree, typename Rows::Element, typename Columns::Element>;

template <class Rows, class Columns>
const auto& graph_of(const Rows& rows, const Columns& /*columns*/) {
  return rows.mesh().template cached<GraphOf<Rows, Columns>>();
}

}  // namespace meniscus::detail
