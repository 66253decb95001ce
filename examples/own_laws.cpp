// Material laws of one's own: layers whose viscosity mixes harmonically, and a liquid that thins under shear.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

// The steady speed in the middle of a gap of width one, along which gravity drives the fluids.
double middle_speed(const Problem& problem, const Initial& initial) {
  const auto mesh = box_mesh(Box<2>{.max = {0.02, 1}, .cells = {2, 100}, .periodic = {true, false}});
  Simulation<2> simulation(problem, mesh, {});
  State<2> state = simulation.initial_state(initial);
  while (state.time < 20) simulation.advance_towards(state, 20);
  return state.velocity.at({0, 0.5})[0];
}

Problem channel(double inner_viscosity, double outer_viscosity) {
  return {
      .fluids = {.inner = {1, inner_viscosity}, .outer = {1, outer_viscosity}, .surface_tension = 1, .gravity = {1, 0}},
      .interface = {.thickness = 0.01, .mobility = 1e-5},
      .boundaries = {{"ymin", NoSlip{}}, {"ymax", NoSlip{}}}};
}

// Two layers of equal depth move at g/(4(η₁ + η₂)) where they meet.
double error_of_layers() {
  Problem problem = channel(1, 0.5);
  problem.laws.viscosity = [](auto phi) { return 2.0 / ((1 + phi) / 1.0 + (1 - phi) / 0.5); };
  return middle_speed(problem, {.shape = [](const Position& x) { return 0.5 - x[1]; }}) / (1 / 6.0) - 1;
}

// With the stress γ̇/(1 + γ̇) = |y − ½|, the shear rate integrates to ln 2 − ½.
double error_of_thinning() {
  Problem problem = channel(1, 1);
  problem.terms = {modules::shear_viscosity<2>({.outer = [](auto rate) { return 1.0 / (1 + rate); }})};
  return middle_speed(problem, {}) / (std::log(2.0) - 0.5) - 1;
}

int main() try {
  const double layers = error_of_layers(), thinning = error_of_thinning();
  fmt::print("The layers are off by {:.2f}%, and the thinning liquid by {:.3f}%\n", 100 * layers, 100 * thinning);
  return abs(layers) < 0.02 && abs(thinning) < 1e-3 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
