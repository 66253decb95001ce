// Two more terms in a built-in scheme: a pump drives water through a porous slab between two plates.
#include <meniscus/meniscus.hpp>

#include "drag.hpp"

using namespace meniscus;

int main() try {
  const double viscosity = 1e-3, gap = 1e-3, push = 500, resistance = 1e5;
  Problem problem{.fluids = {.inner = {1.2, 1.8e-5}, .outer = {998, viscosity}, .surface_tension = 0.0728},
                  .interface = {.thickness = 1e-4, .mobility = 1e-7},
                  .boundaries = {{"ymin", NoSlip{}}, {"ymax", NoSlip{}}}};
  problem.terms = {body_force<2>({push, 0}), drag<2>(resistance)};

  const auto mesh = box_mesh(Box<2>{.max = {gap, gap}, .cells = {3, 24}, .periodic = {true, false}});
  auto state = initial_state(problem, mesh, {});
  Bdf2<2> scheme(problem);
  Ledger ledger;
  while (state.step < 40) ledger = scheme.advance(state, 0.005);

  // Brinkman's solution. In the steady flow, viscosity takes what the two terms leave.
  const double exact = push / resistance * (1 - 1 / std::cosh(gap / 2 * std::sqrt(resistance / viscosity)));
  const double speed = state.velocity.at({0, gap / 2})[0];
  const double balance = ledger.gravity_work / ledger.physical_dissipation;
  fmt::print("The speed is {:.6g}, for an exact {:.6g}; the work is {:.6f} of the dissipation\n", speed, exact,
             balance);
  return abs(speed / exact - 1) < 1e-4 && abs(balance - 1) < 1e-4 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
