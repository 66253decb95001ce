/// @file
/// The V-cycle. Debian has no multigrid library that works without MPI, and none for blocks in single precision.
#pragma once

#include <meniscus/linalg/aggregation.hpp>
#include <optional>

namespace meniscus::detail {

template <class Smoother, LinearSolver Direct>
class Multigrid {
 public:
  using Matrix = typename Smoother::Matrix;
  using Blocks = typename Smoother::Blocks;
  using Options = typename Smoother::Options;

  /// For a matrix that processes share, which `Options::halo` tells: what should take the place of the direct solver.
  SolverHints hints{"multigrid"};

  /// Goes down the hierarchy until smoother_suffices(matrix) says that the smoother alone will do. If it never does,
  /// the last level is solved directly. With no hierarchy, that makes it a plain smoother or a plain direct solver.
  template <class Suffices>
  void setup(Matrix matrix, const Hierarchy& hierarchy, const Suffices& smoother_suffices, Options smoothing = {}) {
    levels_.clear();
    hierarchy_ = hierarchy;
    const bool shared = smoothing.halo != nullptr && smoothing.halo->communicator != nullptr;
    for (;;) {
      const int rows = matrix.rows();
      Level& level = levels_.emplace_back(Level{std::move(matrix), {}, Blocks(rows), Blocks(rows)});
      const bool last = levels_.size() > hierarchy.size();
      const bool enough = on_all_ranks(smoother_suffices(level.matrix));
      if (last && !enough && shared) return share(level.matrix, *smoothing.halo);
      if (last && !enough) return direct_.factor(level.matrix.to_sparse());
      level.smoother.emplace(level.matrix, smoothing);
      if (enough) return;
      matrix = hierarchy[levels_.size() - 1]->galerkin(level.matrix);
      smoothing.halo = &hierarchy[levels_.size() - 1]->halo;
    }
  }

  [[nodiscard]] const Matrix& matrix() const { return levels_[0].matrix; }
  /// Gives up the finest matrix, so that its memory serves the next one.
  [[nodiscard]] Matrix release() { return levels_.empty() ? Matrix() : std::move(levels_[0].matrix); }
  [[nodiscard]] Blocks& right_side() { return levels_[0].b; }

  /// About A⁻¹ right_side(). It smooths only on the way up, which saves the residuals and does as well inside GMRES.
  Blocks& cycle(std::size_t depth = 0) {
    Level& level = levels_[depth];
    if (!level.smoother) {
      Vector right_side(level.b.flat_size());
      copy_scaled(right_side.size(), right_side.data(), 1, level.b.flat());
      if (shared_) {
        shared_->solve(right_side.data());
      } else {
        right_side = direct_.solve(std::move(right_side));
      }
      copy_scaled(right_side.size(), level.x.flat(), 1, right_side.data());
      return level.x;
    }
    const bool last = depth + 1 == levels_.size();
    if (!last) {
      const Coarsening& step = *hierarchy_[depth];
      step.down.multiply(level.b, [&](int row, const auto& sum) { levels_[depth + 1].b[row] = sum; });
      step.up.multiply(cycle(depth + 1), [&](int row, const auto& sum) { level.x[row] = sum; });
    }
    level.smoother->smooth(level.matrix, level.b, level.x, last);
    return level.x;
  }

 private:
  void share(const Matrix& matrix, const Halo& halo) {
    if (shared_for_ != std::pair(matrix.pattern, hints.exact)) {
      shared_ = halo.communicator->solver(hints, halo, sizeof(typename Matrix::Entry) / sizeof(double));
      shared_for_ = {matrix.pattern, hints.exact};
    }
    shared_->setup(*matrix.pattern, matrix.entries());
  }

  struct Level {
    Matrix matrix;
    std::optional<Smoother> smoother;
    Blocks b, x;
  };
  std::vector<Level> levels_;
  Hierarchy hierarchy_;
  Direct direct_;
  std::unique_ptr<SharedSolver> shared_;
  std::pair<std::shared_ptr<const Pattern>, bool> shared_for_;
};

}  // namespace meniscus::detail
