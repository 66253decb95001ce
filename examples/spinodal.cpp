// Spinodal decomposition from the bare elements. On a periodic square, Cahn and Hilliard's equation
//
//     ∂ₜφ = Δμ,    μ = −ε²Δφ + φ³ − φ
//
// lets an even mixture fall apart into the phases φ = ±1.
#include <meniscus/meniscus.hpp>
#include <random>

using namespace meniscus;
using Phase = ScalarField<2, 1>;

constexpr double epsilon = 0.03;

// Eyre's step: with φ³ at the new time and −φ at the old one, the energy falls however long the step is.
Phase advance(const Phase& old, double tau) {
  const Mixed space{old.space(), old.space()};
  const auto residual = [tau](auto u, auto test, auto, auto phi0) {
    const auto [phi, mu] = u;
    const auto [psi, chi] = test;
    return (phi - phi0) / tau * psi + dot(grad(mu), grad(psi))  //
           + epsilon * epsilon * dot(grad(phi), grad(chi)) + (phi * phi * phi - phi0 - mu) * chi;
  };
  const Vector guess = space.join(old, Phase(old.space()));
  const auto [phi, mu] = space.split(solve_nonlinear(space, over_cells(residual, old), guess, {.tolerance = 1e-6}));
  return phi;
}

double total(const Phase& phase) {
  return integrate(phase.mesh(), over_cells([](auto, auto phi) { return phi; }, phase));
}

double free_energy(const Phase& phase) {
  const auto density = [](auto, auto phi) {
    return epsilon * epsilon / 2 * dot(grad(phi), grad(phi)) + pow(1 - phi * phi, 2) / 4;
  };
  return integrate(phase.mesh(), over_cells(density, phase));
}

// While it is small, a wave of number k grows at the rate k²(1 − ε²k²).
bool wave_grows_as_predicted(const ScalarSpace<2, 1>& space) {
  constexpr double k = 4 * std::numbers::pi, tau = 1e-5;
  Phase wave = interpolate(space, [](Point<2> x) { return 1e-3 * cos(k * x[0]); });
  wave = advance(wave, 100 * tau);  // to damp the short waves that interpolation has added
  const double rate = log(advance(wave, tau).values.norm() / wave.values.norm()) / tau;
  const double predicted = k * k * (1 - epsilon * epsilon * k * k);
  fmt::print("A small wave grows at the rate {:.1f}; the theory says {:.1f}\n", rate, predicted);
  return abs(rate / predicted - 1) < 0.02;
}

// From noise, the phases must separate, while ∫φ stays and the energy falls.
bool mixture_separates(const ScalarSpace<2, 1>& space) {
  std::mt19937 random(1);
  std::uniform_real_distribution noise(-0.1, 0.1);
  Phase phase = interpolate(space, [&](Point<2>) { return noise(random); });

  const double first_total = total(phase);
  double energy = free_energy(phase), time = 0, tau = 1e-3;
  bool falls = true;
  for (int step = 0; step < 30; ++step, tau *= 1.08) {
    phase = advance(phase, tau);
    time += tau;
    const double before = std::exchange(energy, free_energy(phase));
    falls = falls && energy < before;
    if (step % 10 == 9) fmt::print("t = {:.3f}: the energy is {:.4f}\n", time, energy);
  }
  VtuFile(space.mesh()).add("phase", phase).write("spinodal.vtu");

  const double drift = total(phase) - first_total, low = phase.values.minCoeff(), high = phase.values.maxCoeff();
  fmt::print("φ runs from {:.2f} to {:.2f}, and ∫φ has changed by {:.1g}\n", low, high, drift);
  return falls && abs(drift) < 1e-12 && abs(low + 1) < 0.1 && abs(high - 1) < 0.1;
}

int main() try {
  const auto mesh = box_mesh(Box<2>{.max = {1, 1}, .cells = {40, 40}, .periodic = {true, true}});
  const ScalarSpace<2, 1> space(mesh);
  return wave_grows_as_predicted(space) && mixture_separates(space) ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
