/// @file
/// The Jacobian of the Cahn–Hilliard equations with φ in P2, and an approximate inverse.
#pragma once

#include <meniscus/solvers/phase_preconditioner.hpp>

namespace meniscus::detail {

/// P2 is P1 and a bubble on each edge. The bubbles are stiff, so their own block is easily solved. What is left is a
/// system for φ and μ in P1, as in the classic model.
template <int Dim>
class QuadraticPhaseSolver final : public PhaseSolver {
  using Matrix = BlockMatrix<double, 1>;

 public:
  /// Without `bubbles`, corrections of φ stay in P1.
  QuadraticPhaseSolver(const Mesh<Dim>& mesh, bool bubbles)
      : nodes_of_(node_ends(mesh)),
        embedding_(*mesh.template cached<MeshOperators<Dim>>().quadratic[0]),
        halo_(halo_of<2>(mesh)),
        linear_(mesh),
        potential_by_phase_(mesh.template cached<Graph<Dim, 2, 2>>().pattern),
        potential_by_mu_(mesh.template cached<Graph<Dim, 2, 1>>().pattern),
        transport_by_phase_(mesh.template cached<Graph<Dim, 1, 2>>().pattern),
        transport_by_mu_(mesh.template cached<Graph<Dim, 1, 1>>().pattern),
        linear_by_phase_(transport_by_phase_.pattern),
        nodes_(potential_by_phase_.rows()),
        vertices_(transport_by_mu_.rows()),
        with_bubbles_(bubbles),
        among_bubbles_(bubble_pattern()),
        load_(nodes_),
        bubbles_(nodes_),
        linear_residual_(2 * vertices_),
        linear_result_(2 * vertices_) {}

  void build(FunctionRef<void(const PhaseDestinations&)> add_jacobian, bool direct) override {
    const auto fresh = [](Matrix& matrix) {
      matrix.clear();
      return destination_in(matrix);
    };
    add_jacobian({{{fresh(potential_by_phase_), fresh(potential_by_mu_)},
                   {fresh(transport_by_phase_), fresh(transport_by_mu_)}}});
    factors_.reset();
    if (direct && with_bubbles_ && halo_.communicator == nullptr) return factors_.emplace().factor(whole_matrix());
    linear_.build_from([&](BlockMatrix<double, 2>& matrix) { restrict_to_linear(matrix); }, direct);
    if (!with_bubbles_) return;
    for (std::size_t k = 0; k < bubble_entries_.size(); ++k) {
      among_bubbles_.blocks[k] = potential_by_phase_.blocks[bubble_entries_[k]];
    }
    for (int node = 0; node < nodes_; ++node) {
      if (at_vertex(node)) among_bubbles_.blocks[among_bubbles_.pattern->starts[node]][0][0] = 1;
    }
    smoother_.emplace(among_bubbles_, IncompleteLu<1>::Options{&halo_});
  }

  void multiply(const double* direction, double* result) override {
    const double* mu = direction + nodes_;
    for_ranges(nodes_, row_grain, [&](Index begin, Index end) {
      for (int row = begin; row < end; ++row) {
        result[row] = row_times(potential_by_phase_, row, direction) + row_times(potential_by_mu_, row, mu);
      }
    });
    for_ranges(vertices_, row_grain, [&](Index begin, Index end) {
      for (int row = begin; row < end; ++row) {
        result[nodes_ + row] = row_times(transport_by_phase_, row, direction) + row_times(transport_by_mu_, row, mu);
      }
    });
  }

  void apply(const double* residual, double* result) override {
    const Index size = nodes_ + vertices_;
    if (factors_) {
      Vector right_side(size);
      copy_scaled(size, right_side.data(), 1, residual);
      return copy_scaled(size, result, 1, factors_->solve(right_side).data());
    }
    if (with_bubbles_) {
      for (int node = 0; node < nodes_; ++node) load_[node][0] = at_vertex(node) ? 0 : residual[node];
      smoother_->smooth(among_bubbles_, load_, bubbles_, true);
    }
    const double* bubbles = bubbles_.flat();
    for_ranges(vertices_, row_grain, [&](Index begin, Index end) {
      for (int row = begin; row < end; ++row) {
        double potential = -row_times(linear_by_phase_, row, bubbles);
        embedding_.down.for_row(row, [&](int node, double weight) { potential += weight * residual[node]; });
        linear_residual_[row] = residual[nodes_ + row] - row_times(transport_by_phase_, row, bubbles);
        linear_residual_[vertices_ + row] = potential;
      }
    });
    linear_.apply(linear_residual_.data(), linear_result_.data());
    copy_scaled(nodes_, result, 1, bubbles);
    nodes_of_.add(1, linear_result_.data(), result);
    copy_scaled(vertices_, result + nodes_, 1, linear_result_.data() + vertices_);
  }

 private:
  [[nodiscard]] bool at_vertex(int node) const { return nodes_of_.is_vertex[node] != 0; }

  static MENISCUS_INLINE double row_times(const Matrix& matrix, int row, const double* x) {
    const int *starts = matrix.pattern->starts.data(), *columns = matrix.pattern->columns.data();
    double sum = 0;
    for (int k = starts[row]; k < starts[row + 1]; ++k) sum += matrix.blocks[k][0][0] * x[columns[k]];
    return sum;
  }

  /// Galerkin's product with the embedding of P1 in P2. On the way it fills linear_by_phase_.
  void restrict_to_linear(BlockMatrix<double, 2>& result) {
    const Pattern &narrow = *result.pattern, &wide = *transport_by_phase_.pattern;
    for_ranges(vertices_, row_grain / 4, [&](Index begin, Index end) MENISCUS_KERNEL {
      // One row at a time is spread out in these, which are zero otherwise.
      std::vector<double> by_phase(nodes_), by_mu(vertices_);
      std::vector<Vec<double, 2>> by_linear(vertices_);
      const auto add_row = [](const Matrix& matrix, int row, double weight, double* sums) {
        const int *starts = matrix.pattern->starts.data(), *columns = matrix.pattern->columns.data();
        for (int k = starts[row]; k < starts[row + 1]; ++k) sums[columns[k]] += weight * matrix.blocks[k][0][0];
      };
      for (int row = begin; row < end; ++row) {
        embedding_.down.for_row(row, [&](int source, double weight) {
          add_row(potential_by_phase_, source, weight, by_phase.data());
          add_row(potential_by_mu_, source, weight, by_mu.data());
        });
        for (int k = wide.starts[row]; k < wide.starts[row + 1]; ++k) {
          const double potential = linear_by_phase_.blocks[k][0][0] = std::exchange(by_phase[wide.columns[k]], 0.0);
          const Vec<double, 2> halves{transport_by_phase_.blocks[k][0][0] / 2, potential / 2};
          for (const int vertex : nodes_of_.ends[wide.columns[k]]) by_linear[vertex] += halves;
        }
        for (int k = narrow.starts[row]; k < narrow.starts[row + 1]; ++k) {
          const int column = narrow.columns[k];
          const Vec<double, 2> of_phase = std::exchange(by_linear[column], {});
          result.blocks[k] = {
              {{of_phase[0], transport_by_mu_.blocks[k][0][0]}, {of_phase[1], std::exchange(by_mu[column], 0.0)}}};
        }
      }
    });
  }

  /// The entries between two bubbles, and the diagonal at the vertices.
  std::shared_ptr<const Pattern> bubble_pattern() {
    const Pattern& all = *potential_by_phase_.pattern;
    const auto pattern = std::make_shared<Pattern>();
    for (int row = 0; row < nodes_; ++row) {
      for (int k = all.starts[row]; k < all.starts[row + 1]; ++k) {
        if (all.columns[k] != row && (at_vertex(row) || at_vertex(all.columns[k]))) continue;
        pattern->columns.push_back(all.columns[k]);
        bubble_entries_.push_back(k);
      }
      pattern->starts.push_back(pattern->columns.size());
    }
    return pattern;
  }

  [[nodiscard, gnu::cold]] SparseMatrix whole_matrix() const {
    SparseMatrix whole(nodes_ + vertices_, nodes_ + vertices_);
    for (int row = 0; row < nodes_ + vertices_; ++row) {
      whole.startVec(row);
      const auto append = [&](const Matrix& matrix, int own_row, int offset) {
        for (int k = matrix.pattern->starts[own_row]; k < matrix.pattern->starts[own_row + 1]; ++k) {
          whole.insertBack(row, offset + matrix.pattern->columns[k]) = matrix.blocks[k][0][0];
        }
      };
      const bool potential = row < nodes_;
      append(potential ? potential_by_phase_ : transport_by_phase_, potential ? row : row - nodes_, 0);
      append(potential ? potential_by_mu_ : transport_by_mu_, potential ? row : row - nodes_, nodes_);
    }
    whole.finalize();
    return whole;
  }

  const NodeEnds<Dim>& nodes_of_;
  const Coarsening& embedding_;
  const Halo& halo_;
  PhasePreconditioner<Dim> linear_;
  Matrix potential_by_phase_, potential_by_mu_, transport_by_phase_, transport_by_mu_;
  Matrix linear_by_phase_;  // potential_by_phase_, tested with P1 alone
  int nodes_, vertices_;
  bool with_bubbles_;
  std::vector<int> bubble_entries_;  // the place in potential_by_phase_ of each entry of among_bubbles_
  Matrix among_bubbles_;
  std::optional<IncompleteLu<1>> smoother_;
  std::optional<PreconditionerLu> factors_;
  BlockVector<1> load_, bubbles_;
  Vector linear_residual_, linear_result_;
};

}  // namespace meniscus::detail
