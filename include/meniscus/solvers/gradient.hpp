/// @file
/// The gradient of the pressure, for the preconditioner.
#pragma once

#include <meniscus/model/terms.hpp>
#include <meniscus/solvers/mesh_operators.hpp>

namespace meniscus::detail {

/// Stored in single precision, and divided by `unit`.
template <int Dim>
class Gradient {
 public:
  Gradient(const BoundaryData<Dim>& data, const Mesh<Dim>& mesh, double unit)
      : pattern_(mesh.template cached<Graph<Dim, 2, 1>>().pattern), entries_(pattern_->columns.size()) {
    const Mixed space{VectorSpace<Dim, 2>(mesh), ScalarSpace<Dim, 1>(mesh)};
    const auto bulk = [=](auto u, auto test, auto) { return dot(grad(get<1>(u)) / unit, get<0>(test)); };
    const auto ends = [&](auto u, auto test, auto at) {
      return dot(-data.kind(at).permeable / unit * get<1>(u) * at.normal, get<0>(test));
    };
    const Destination<float> destination{.values = &entries_[0][0],
                                         .row_starts = pattern_->starts.data(),
                                         .scale = Dim,
                                         .row_stride = 1,
                                         .node_stride = Dim};
    add_jacobian<Parts<0, 1>, Parts<1, 2>, float>(
        space, over_cells(bulk).with_degree(3) + over_boundary(data.names(), ends),
        std::vector<double>(space.size()).data(), [&](std::size_t, std::size_t) { return destination; });
  }

  /// Calls use(velocity node, G p there) on all threads.
  template <class Use>
  void apply(const double* pressure, const Use& use) const {
    for_ranges(pattern_->rows(), row_grain, [&](Index begin, Index end) MENISCUS_KERNEL {
      const int *starts = pattern_->starts.data(), *columns = pattern_->columns.data();
      const auto* entries = entries_.data();
      const Use local = use;
      for (int row = begin; row < end; ++row) {
        Vec<double, Dim> sum{};
        for (int k = starts[row]; k < starts[row + 1]; ++k) sum += pressure[columns[k]] * entries[k];
        local(row, sum);
      }
    });
  }

 private:
  std::shared_ptr<const Pattern> pattern_;
  std::vector<Vec<float, Dim>> entries_;
};

}  // namespace meniscus::detail
