// A wall law of one's own: check it, and see how it slows a spreading drop.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

// The molecular-kinetic theory of Blake and Haynes: U = U₀ sinh((cos θ_s − cos θ_d)/k).
struct MolecularKinetic {
  double natural_speed = 0.01, thermal_share = 0.2;

  template <class T>
  T force(T speed, double /*cosine*/) const {
    return thermal_share * asinh(speed / natural_speed);
  }
};
static_assert(WallLaw<MolecularKinetic>);

int main() try {
  const Verdict verdict = check_energy_stability(MolecularKinetic{});
  fmt::print("{}\n", verdict.explanation());

  const Wall plate{.contact_angle = degrees(40), .slip_length = 1.0, .energy = FlatWall{}, .law = MolecularKinetic{}};
  Problem problem{.fluids = {.inner = {0.1, 0.03}, .outer = {0.1, 0.03}, .surface_tension = 1},
                  .boundaries = {{"ymin", plate}, {"ymax", FreeSlip{}}, {"xmin", FreeSlip{}}, {"xmax", FreeSlip{}}}};
  const auto mesh = box_mesh(Box<2>{.max = {2.0, 1.2}, .cells = {5, 3}});
  const Initial initial{.drops = {{.center = {0, 0}, .radius = 1}}};
  const Numerics numerics = choose_numerics(problem, mesh, initial);
  problem.interface = numerics.interface;
  Simulation<2> simulation(problem, mesh, {.adaptation = numerics.adaptation});
  auto state = simulation.initial_state(initial);
  const auto line_at = [&](double time) {
    while (state.time < time) simulation.advance_towards(state, time);
    return contact_points(problem, state).at(0);
  };

  // Viscosity hardly matters here, so the law alone ties the angle to the speed.
  const double from = line_at(2).position[0], angle = line_at(3).apparent_angle, to = line_at(4).position[0];
  const double pull = std::cos(degrees(40)) - std::cos(angle), law = MolecularKinetic{}.force((to - from) / 2, 0);
  fmt::print("cos θ_s − cos θ_d is {:.3f}, and by the law {:.3f}\n", pull, law);
  return verdict && std::abs(pull / law - 1) < 0.05 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
