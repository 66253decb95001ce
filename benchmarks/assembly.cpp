// Times forms written as lambdas against hand-written loops that refill the same matrix, on one thread.
//
//     assembly [--quick]
//
// The exit status is 1 if the matrices differ or, without --quick, if a form takes more than 1.3 times as long.
// The Laplacian on P1 is an expected failure: it has so little arithmetic that packing the cells shows.
#include <ctime>
#include <meniscus/fem/matrix_assembly.hpp>
#include <meniscus/mesh/box.hpp>

using namespace meniscus;

namespace {

/// What a careful programmer prepares once: the cells in the order of their nodes, with their geometry, and the place
/// of every local entry in the matrix. The loop then neither searches nor allocates.
template <class S>
struct HandAssembler {
  static constexpr int dim = S::dimension, nodes = S::Element::node_count, size = nodes * S::components;
  using Local = std::array<std::array<double, size>, size>;
  struct Cell {
    std::array<Point<dim>, dim + 1> gradients;  // of the barycentric coordinates
    double volume;
    std::array<int, nodes> global;
    std::array<std::array<int, nodes>, size> places;  // of the first component of each column node
  };
  std::vector<Cell> cells;

  HandAssembler(const S& space, SparseMatrix& matrix) : cells(space.mesh().cell_count()) {
    for (int index = 0; Cell & cell : cells) {
      const detail::SimplexGeometry<dim> geometry(space.mesh().corners(index));
      for (int i = 0; i <= dim; ++i) cell.gradients[i] = geometry.gradients[i];
      cell.volume = geometry.volume();
      for (int i = 0; i < nodes; ++i) cell.global[i] = space.node(index, i);
      for (int i = 0; i < size; ++i) {
        const int row = S::components * cell.global[i / S::components] + i % S::components;
        for (int j = 0; j < nodes; ++j) {
          cell.places[i][j] = &matrix.coeffRef(row, S::components * cell.global[j]) - matrix.valuePtr();
        }
      }
      ++index;
    }
    std::sort(cells.begin(), cells.end(), [](const Cell& a, const Cell& b) { return a.global[0] < b.global[0]; });
  }

  template <class Kernel>
  void refill(SparseMatrix& matrix, const Kernel& kernel) const {
    double* values = matrix.valuePtr();
    std::fill_n(values, matrix.nonZeros(), 0.0);
    for (const Cell& cell : cells) {
      const Local local = kernel(cell);
      for (int i = 0; i < size; ++i) {
#pragma GCC unroll 30
        for (int j = 0; j < size; ++j) values[cell.places[i][j / S::components] + j % S::components] += local[i][j];
      }
    }
  }
};

/// The P2 basis at a quadrature point of a cell, and a vector field there.
template <int Dim>
struct QuadraticBasis {
  using Element = Lagrange<Dim, 2>;
  std::array<double, Element::node_count> values;
  std::array<Point<Dim>, Element::node_count> gradients;
  Point<Dim> wind{};
  double weight;

  QuadraticBasis(const auto& cell, const QuadraturePoint<Dim>& point, const VectorField<Dim, 2>& field)
      : weight(point.weight * cell.volume) {
    const auto& lambda = point.barycentric;
#pragma GCC unroll 10
    for (int i = 0; i < Element::node_count; ++i) {
      const auto [a, b] = Element::ends(i);
      values[i] = a == b ? lambda[a] * (2 * lambda[a] - 1) : 4 * lambda[a] * lambda[b];
      gradients[i] = a == b ? (4 * lambda[a] - 1) * cell.gradients[a]
                            : 4 * lambda[a] * cell.gradients[b] + 4 * lambda[b] * cell.gradients[a];
      wind += values[i] * field.at_node(cell.global[i]);
    }
  }
};

template <class Work>
double milliseconds(const Work& work) {
  const std::clock_t start = std::clock();
  work();
  return 1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

template <class S, class F, class Kernel>
bool compare(std::string_view name, const S& space, const F& form, const Kernel& kernel, bool quick,
             bool falls_short = false) {
  SparseMatrix by_form = assemble_matrix(space, form), by_hand = by_form;
  const HandAssembler<S> hand(space, by_hand);
  double form_time = HUGE_VAL, hand_time = HUGE_VAL;
  for (int round = 0; round < (quick ? 2 : 20); ++round) {
    form_time = std::min(form_time, milliseconds([&] { assemble_matrix(space, form, by_form); }));
    hand_time = std::min(hand_time, milliseconds([&] { hand.refill(by_hand, kernel); }));
  }
  const double gap = (by_form - by_hand).norm() / by_hand.norm(), ratio = form_time / hand_time;
  fmt::print("{:<28} {:>8} {:>8.3f} {:>8.3f} {:>6.2f} {:>11.1e}{}\n", name, space.mesh().cell_count(), form_time,
             hand_time, ratio, gap, falls_short && !quick ? "  expected failure" : "");
  return gap < 1e-13 && (quick || (ratio > 1.3) == falls_short);
}

/// (∇u, ∇w) on P1, where the loop by hand needs no quadrature at all.
bool laplacian(const Mesh<2>& mesh, bool quick) {
  using Hand = HandAssembler<ScalarSpace<2, 1>>;
  const auto form = over_cells([](auto u, auto w, auto) { return dot(grad(u), grad(w)); }).with_degree(0);
  const auto kernel = [](const Hand::Cell& cell) {
    Hand::Local local;
#pragma GCC unroll 9
    for (int k = 0; k < 9; ++k) local[k / 3][k % 3] = cell.volume * dot(cell.gradients[k / 3], cell.gradients[k % 3]);
    return local;
  };
  return compare("Laplacian, P1, 2D", ScalarSpace<2, 1>(mesh), form, kernel, quick, true);
}

/// (u + b·∇u, w) + (∇u, ∇w) on P2 scalars, and (v + (b·∇)v, w) + (2Dv, Dw) on P2 vectors.
template <int Dim, int Components>
bool transport(std::string_view name, const Mesh<Dim>& mesh, bool quick) {
  using Hand = HandAssembler<Space<Dim, 2, Components>>;
  const auto wind = interpolate(VectorSpace<Dim, 2>(mesh), [](Point<Dim> x) { return sin(x[0] + x[1]) * x; });
  const auto form = [](auto u, auto w, auto, auto b) {
    if constexpr (Components == 1) {
      return (u + dot(b, grad(u))) * w + dot(grad(u), grad(w));
    } else {
      return dot(u + grad(u) * b, w) + inner(2 * strain(u), strain(w));
    }
  };
  const auto kernel = [&, rule = quadrature_rule<Dim>(5)](const typename Hand::Cell& cell) {
    typename Hand::Local local{};
    for (const auto& point : rule) {
      const QuadraticBasis<Dim> at(cell, point, wind);
      std::array<double, Hand::nodes> carried;
      for (int j = 0; j < Hand::nodes; ++j) carried[j] = at.values[j] + dot(at.wind, at.gradients[j]);
      for (int i = 0; i < Hand::nodes; ++i) {
        const double value = at.weight * at.values[i];
        const Point<Dim> gradient = at.weight * at.gradients[i];
#pragma GCC unroll 10
        for (int j = 0; j < Hand::nodes; ++j) {
          const double diagonal = value * carried[j] + dot(gradient, at.gradients[j]);
#pragma GCC unroll 9
          for (int k = 0; k < Components * Components; ++k) {
            const int a = k / Components, b = k % Components;
            double& entry = local[Components * i + a][Components * j + b];
            if (a == b) entry += diagonal;
            if (Components > 1) entry += gradient[b] * at.gradients[j][a];
          }
        }
      }
    }
    return local;
  };
  return compare(name, Space<Dim, 2, Components>(mesh), over_cells(form, wind), kernel, quick);
}

}  // namespace

int main(int argc, char** argv) try {
  const bool quick = argc == 2 && std::string_view(argv[1]) == "--quick";
  if (argc > 1 && !quick) throw InputError("usage: assembly [--quick]");
  set_thread_count(1);
  const int side = quick ? 10 : 80, edge = quick ? 3 : 10;
  const auto plane = box_mesh(Box<2>{.max = {1, 1}, .cells = {side, side}});
  const auto solid = box_mesh(Box<3>{.max = {1, 1, 1}, .cells = {edge, edge, edge}});

  fmt::print("{:<28} {:>8} {:>8} {:>8} {:>6} {:>11}\n", "matrix", "cells", "form/ms", "hand/ms", "ratio", "difference");
  bool good = laplacian(plane, quick);
  good = transport<2, 1>("convection-diffusion, P2, 2D", plane, quick) && good;
  good = transport<2, 2>("momentum, P2, 2D", plane, quick) && good;
  good = transport<3, 3>("momentum, P2, 3D", solid, quick) && good;
  return good ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
