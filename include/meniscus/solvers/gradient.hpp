/// @file
/// The gradient of the pressure and its transpose, for the preconditioner.
#pragma once

#include <meniscus/model/terms.hpp>
#include <meniscus/solvers/mesh_operators.hpp>

namespace meniscus::detail {

/// In single precision, and divided by `unit`.
template <int Dim>
class Gradient {
 public:
  Gradient(const Terms<Dim>& terms, const Mesh<Dim>& mesh, double unit) {
    const Mixed space{VectorSpace<Dim, 2>(mesh), ScalarSpace<Dim, 1>(mesh)};
    by_velocity_.pattern = graph_of(space.template part<0>(), space.template part<1>()).pattern;
    by_pressure_.pattern = graph_of(space.template part<1>(), space.template part<0>()).pattern;
    by_velocity_.entries.resize(by_velocity_.pattern->columns.size() + 1);
    by_pressure_.entries.resize(by_pressure_.pattern->columns.size() + 1);
    const auto bulk = [=](auto u, auto test, auto) {
      return incompressibility(get<0>(u), get<1>(u), get<0>(test), get<1>(test)) / unit;
    };
    const auto ends = [&](auto u, auto test, auto at) {
      return terms.end_pressure(at, 0.0, 0.0, get<0>(u), get<1>(u), get<0>(test), get<1>(test)) / unit;
    };
    const Vector zero = Vector::Zero(space.size());
    add_jacobian<Parts<0, 2>, float>(space, over_cells(bulk).with_degree(3) + over_boundary(terms.boundaries(), ends),
                                     zero.data(), [&](std::size_t row, std::size_t /*column*/) {
                                       Half& half = row == 0 ? by_velocity_ : by_pressure_;
                                       return Destination<float>{.values = &half.entries[0][0],
                                                                 .row_starts = half.pattern->starts.data(),
                                                                 .scale = Dim,
                                                                 .row_stride = 1,
                                                                 .node_stride = Dim};
                                     });
  }

  /// Calls use(velocity node, G p there).
  template <class Use>
  void gradient(const BlockVector<float, 1>& p, const Use& use) const {
    by_velocity_.template multiply<Vec<float, Dim>>([&](const auto& entry, int node) { return p[node][0] * entry; },
                                                    use);
  }
  /// Calls use(pressure node, Gᵀv there).
  template <class Use>
  void divergence(const BlockVector<float, Dim>& v, const Use& use) const {
    by_pressure_.template multiply<Vec<float, Dim>>(
        [&](Vec<float, Dim> entry, int node) {
          for (int i = 0; i < Dim; ++i) entry[i] *= v[node][i];
          return entry;
        },
        [&](int row, const Vec<float, Dim>& sum) { use(row, std::accumulate(sum.entries, sum.entries + Dim, 0.0F)); });
  }

 private:
  struct Half {
    std::shared_ptr<const Pattern> pattern;
    std::vector<Vec<float, Dim>> entries;

    template <class Sum, class Term, class Use>
    void multiply(const Term& term, const Use& use) const {
      const int *starts = pattern->starts.data(), *columns = pattern->columns.data();
      for_ranges(pattern->rows(), row_grain, [&](Index begin, Index end) {
        for (int row = begin; row < end; ++row) {
          Sum sum{};
          for (int k = starts[row]; k < starts[row + 1]; ++k) sum += term(entries[k], columns[k]);
          use(row, sum);
        }
      });
    }
  };
  Half by_velocity_, by_pressure_;
};

}  // namespace meniscus::detail
