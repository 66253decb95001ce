// Stokes' equations −div(2Dv) + ∇p = 0 and div v = 0 with Taylor–Hood elements, for two jets that collide.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

// Generic, so that they serve both at the nodes and inside forms.
const auto exact_velocity = [](auto x) { return Vec{20 * x[0] * pow(x[1], 3), 5 * pow(x[0], 4) - 5 * pow(x[1], 4)}; };
const auto exact_pressure = [](auto x) { return 60 * x[0] * x[0] * x[1] - 20 * pow(x[1], 3); };

struct Errors {
  double velocity, pressure;
};

Errors solve_stokes(int cells) {
  const auto mesh = box_mesh(Box<2>{.min = {-1, -1}, .max = {1, 1}, .cells = {cells, cells}});
  const Mixed space{VectorSpace<2, 2>(mesh), ScalarSpace<2, 1>(mesh)};

  const auto matrix = assemble_matrix(space, [](auto u, auto test, auto) {
    const auto [v, p] = u;
    const auto [w, q] = test;
    return 2 * inner(strain(v), strain(w)) - p * div(w) - div(v) * q;
  });

  // With v given all around, p is known only up to a constant.
  const auto constraints = Constraints(space).fix<0>(all_boundaries(mesh), exact_velocity).pin<1>();
  auto [velocity, pressure] = space.split(solve(matrix, Vector::Zero(space.size()), constraints));
  pressure.values.array() -= integrate(mesh, over_cells([](auto, auto p) { return p / 4; }, pressure));
  VtuFile(mesh).add("velocity", velocity).add("pressure", pressure).write("stokes.vtu");

  const auto squares = [](auto at, auto v, auto p) {
    return Vec{pow(norm(v - exact_velocity(at.x)), 2), pow(p - exact_pressure(at.x), 2)};
  };
  const auto integrals = integrate(mesh, over_cells(squares, velocity, pressure).with_degree(8));
  return {sqrt(integrals[0]), sqrt(integrals[1])};
}

int main() try {
  const Errors coarse = solve_stokes(16), fine = solve_stokes(32);
  const double velocity_rate = std::log2(coarse.velocity / fine.velocity);
  const double pressure_rate = std::log2(coarse.pressure / fine.pressure);
  fmt::print("The error of v is {:.2g} and falls as h^{:.2f}\n", fine.velocity, velocity_rate);
  fmt::print("The error of p is {:.2g} and falls as h^{:.2f}\n", fine.pressure, pressure_rate);
  return abs(velocity_rate - 3) < 0.2 && abs(pressure_rate - 2) < 0.2 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
