// A temperature as a Companion. The flow carries it, and it changes the surface tension.
#pragma once

#include <meniscus/solvers/material_terms.hpp>

// ∂ₜT + div(Tv) = κΔT, and σ₁₂ = σ₀ + slope · T. The boundaries in `held` keep their first temperature.
struct Temperature {
  meniscus::Expression first;
  double diffusivity, slope;
  std::vector<std::string> held;

  template <int Dim>
  void start(const meniscus::Problem& /*problem*/, meniscus::Level<Dim>& level) const {
    const auto value = [&](const meniscus::Point<Dim>& x) { return first(meniscus::resized<3>(x), 0); };
    level.companions.emplace("temperature", interpolate(level.phase.space(), value));
  }

  // How it acts on the flow.
  template <int Dim, meniscus::ModelKind Model>
  auto operator()(const meniscus::TermContext<Dim, Model>& now) const {
    auto tension = now.companion("temperature");
    tension.values = now.problem.fluids.surface_tension + slope * tension.values.array();
    return tension_form(now, tension);
  }

  // How the flow acts on it.
  template <int Dim>
  void advance(meniscus::CompanionStep<Dim>& step) const {
    const auto equation = [&](auto t, auto w, auto, auto past, auto v) {
      return (step.weights.factor * t + past) * w + dot(diffusivity * grad(t) - t * v, grad(w));
    };
    const auto value = [&](const meniscus::Point<Dim>& x) { return first(meniscus::resized<3>(x), 0); };
    step.solve("temperature", over_cells(equation, step.past("temperature"), step.now.velocity),
               meniscus::Constraints(step.now.phase.space()).fix(held, value));
  }

  // One more column in history.csv.
  template <int Dim>
  meniscus::NamedNumbers measure(const meniscus::Problem& /*problem*/, const meniscus::Level<Dim>& level) const {
    const auto heat = over_cells([](auto, auto t) { return 1.0 * t; }, level.companions.at("temperature"));
    return {{"heat", integrate(level.mesh(), heat)}};
  }
};
