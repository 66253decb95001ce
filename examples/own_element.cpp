// An element and a quadrature rule of your own: cubic Lagrange triangles for −Δu = f, which converge with order 4.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

struct P3 {
  static constexpr int dimension = 2, degree = 3;
  static constexpr double third = 1.0 / 3;
  // clang-format off
  static constexpr std::array<std::array<double, 3>, 10> nodes{{
      {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
      {2 * third, third, 0}, {third, 2 * third, 0},
      {0, 2 * third, third}, {0, third, 2 * third},
      {third, 0, 2 * third}, {2 * third, 0, third},
      {third, third, third}}};
  // clang-format on

  template <class T>
  static std::array<T, 10> values(const std::array<T, 3>& lambda) {
    const auto vertex = [](T a) { return 0.5 * a * (3 * a - 1) * (3 * a - 2); };
    const auto edge = [](T near, T far) { return 4.5 * near * far * (3 * near - 1); };
    const auto [a, b, c] = lambda;
    return {vertex(a),  vertex(b),  vertex(c),  edge(a, b), edge(b, a),
            edge(b, c), edge(c, b), edge(c, a), edge(a, c), 27 * a * b * c};
  }
};

double error_with(int cells) {
  const auto exact = [](auto x) { return sin(3 * x[0]) * cos(4 * x[1]); };
  const auto mesh = box_mesh(Box<2>{.max = {1, 1}, .cells = {cells, cells}});

  const ElementSpace<P3> space(mesh);
  const auto stiffness = assemble_matrix(space, [](auto u, auto w, auto) { return dot(grad(u), grad(w)); });
  const auto load = assemble_vector(space, [&](auto w, auto at) { return 25 * exact(at.x) * w; });
  const Field u(space, solve(stiffness, load, Constraints(space).fix(all_boundaries(mesh), exact)));

  const auto squared = [&](auto at, auto u) { return (u - exact(at.x)) * (u - exact(at.x)); };
  return std::sqrt(integrate(mesh, over_cells(squared, u).with_degree(10)));
}

// With its points at the vertices, a rule lumps the mass matrix of P1 onto the diagonal.
bool lumps() {
  const ScalarSpace<2, 1> space(box_mesh(Box<2>{.max = {1, 1}, .cells = {4, 4}}));
  const std::vector<QuadraturePoint<2>> vertices{{{1, 0, 0}, 1.0 / 3}, {{0, 1, 0}, 1.0 / 3}, {{0, 0, 1}, 1.0 / 3}};
  const auto mass = over_cells([](auto u, auto w, auto) { return u * w; });
  const auto lumped = assemble_matrix(space, mass.with_rule(vertices));
  return std::abs(lumped.diagonal().sum() - 1) < 1e-12;
}

int main() try {
  const double coarse = error_with(8), fine = error_with(16), rate = std::log2(coarse / fine);
  fmt::print("The L² errors are {:.3e} and {:.3e}, so the order is {:.2f}\n", coarse, fine, rate);
  return std::abs(rate - 4) < 0.1 && lumps() ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
