// Poisson's equation −Δu = f on the unit square, with u given on three sides and its flux on the fourth.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() try {
  const auto exact = [](auto x) { return exp(x[0]) * sin(3 * x[1]); };  // so that f = 8u, and ∂u/∂n = u at xmax

  const auto mesh = box_mesh(Box<2>{.max = {1, 1}, .cells = {32, 32}});
  const ScalarSpace<2, 2> space(mesh);  // 2D, P2

  const auto stiffness = assemble_matrix(space, [](auto u, auto w, auto) { return dot(grad(u), grad(w)); });
  const auto source = [&](auto w, auto at) { return 8 * exact(at.x) * w; };
  const auto flux = [&](auto w, auto at) { return exact(at.x) * w; };
  const auto load = assemble_vector(space, over_cells(source) + over_boundary("xmax", flux));

  const Field u(space, solve(stiffness, load, Constraints(space).fix({"xmin", "ymin", "ymax"}, exact)));
  VtuFile(mesh).add("u", u).write("poisson.vtu");

  const auto squared_error = [&](auto at, auto value) { return pow(value - exact(at.x), 2); };
  const double error = sqrt(integrate(mesh, over_cells(squared_error, u).with_degree(8)));
  fmt::print("The L² error is {:.2g}\n", error);
  return error < 2e-5 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
