// A shear-thinning fluid that gravity drives between two plates.
#include <meniscus/mesh/box.hpp>

#include "instances.hpp"
#include "support/catch.hpp"

using namespace meniscus;

namespace {

/// η = η₀ (1 + (λγ̇)²)^((n − 1)/2)
struct Carreau {
  double at_rest, time, index;
  auto operator()(const auto& squared_rate) const {
    return at_rest * pow(1 + time * time * squared_rate, (index - 1) / 2);
  }
};

constexpr double density = 1000, gravity = 9.81, half_gap = 1e-3;

/// The stress at the distance y from the middle is ρgy, and the speed there is the integral of the shear rate.
double exact_peak(const Carreau& law) {
  constexpr int strips = 2000;
  double speed = 0;
  for (int i = 0; i < strips; ++i) {
    const double stress = density * gravity * half_gap * (i + 0.5) / strips;
    double low = 0, high = 1e9;
    for (int halving = 0; halving < 80; ++halving) {
      const double rate = (low + high) / 2;
      (law(rate * rate) * rate < stress ? low : high) = rate;
    }
    speed += low * half_gap / strips;
  }
  return speed;
}

/// After one step from rest, which is so long that the flow is steady. The problem knows only the `viscosity`.
double computed_peak(const Carreau& law, double viscosity, bool coupled = false) {
  const Fluid fluid{density, viscosity};
  const Problem problem{.fluids = {.inner = fluid, .outer = fluid, .surface_tension = 0.07, .gravity = {gravity}},
                        .interface = {.thickness = half_gap / 4, .mobility = 1e-9},
                        .boundaries = {{"ymin", NoSlip{}}, {"ymax", NoSlip{}}}};
  const auto mesh = box_mesh<2>({.max = {half_gap, 2 * half_gap}, .cells = {4, 24}, .periodic = {true, false}});
  State<2> state = initial_state(problem, mesh, {});
  const double tau = 1e3;
  const auto equations = [&](Step<2>& step) {
    const auto thinning = [&](auto u, auto test, auto) {
      const auto rate = strain(get<0>(u));
      return inner(2 * (law(2 * inner(rate, rate)) - viscosity) * rate, strain(get<0>(test)));
    };
    const Terms<2>& terms = step.terms();
    const auto flow = momentum_form(terms, state, tau) + over_cells(thinning);
    if (coupled) {
      step.solve_coupled(flow + transport_form<Carrier::unknown>(terms, state, tau) +
                         split_potential_form(terms, state));
    } else {
      step.solve_flow(flow);
    }
    return step.power(state.phase, step.phase_rate());
  };
  StepSolver<2>(problem).advance(state, tau, equations, {.energy_stable = false});
  return state.velocity.at({half_gap / 2, half_gap})[0];
}

}  // namespace

TEST_CASE("solve_flow and solve_coupled converge on a form that is not linear") {
  const Carreau law = GENERATE(Carreau{1, 1, 1}, Carreau{1, 1, 0.5}, Carreau{1, 10, 0.5}, Carreau{0.1, 1, 1.8});
  const bool coupled = GENERATE(false, true);
  CAPTURE(law.at_rest, law.time, law.index, coupled);
  CHECK_THAT(computed_peak(law, law.at_rest, coupled), WithinRel(exact_peak(law), 3e-3));
}

TEST_CASE("A fluid that thins 700-fold is solved, or told a cure that works") {
  const Carreau law{10, 30, 0.35};
  try {
    const double peak = computed_peak(law, law.at_rest);
    CHECK_THAT(peak, WithinRel(exact_peak(law), 3e-3));
  } catch (const SolverError& error) {
    CHECK_THAT(error.what(), Contains("a viscosity that is typical of this flow"));
  }
  CHECK_THAT(computed_peak(law, 0.1), WithinRel(exact_peak(law), 3e-3));
}

TEST_CASE("solve_flow throws where the form is not finite") {
  CHECK_THROWS_AS(computed_peak({1, 1, std::nan("")}, 1), SolverError);
}
