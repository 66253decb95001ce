/// @file
/// Whether the parts of a precise model, and the laws of a mixture, make sense.
#pragma once

#include <meniscus/core/error.hpp>
#include <meniscus/model/problem.hpp>

namespace meniscus::detail {

/// A law must be positive on [−1, 1], and end in the values of the pure fluids.
[[gnu::cold]] inline void validate_law(const Curve& law, double inner, double outer, const char* name) {
  for (int i = -200; i <= 200; ++i) {
    const double phi = i / 200.0, value = law(phi);
    require(is_finite(value) && value > 0, "{} must be positive, but is {} at φ = {}", name, value, phi);
  }
  for (const double phi : {-1.0, 1.0}) {
    const double pure = phi > 0 ? inner : outer;
    require(std::abs(law(phi) - pure) <= 1e-6 * pure, "{} is {} at φ = {}, but the {} fluid has {}", name, law(phi),
            phi, phi > 0 ? "inner" : "outer", pure);
  }
}

[[gnu::cold]] inline void validate_precise(const PreciseModel& model, const Fluids& fluids) {
  require(model.phase_degree == 1 || model.phase_degree == 2, "the degree of φ must be 1 or 2, but is {}",
          model.phase_degree);
  for (const double phi : {-1.0, 1.0}) {
    require(is_at_most(std::abs(model.content(phi) - phi), 1e-12), "the content must be {} at φ = {}, but is {}", phi,
            phi, model.content(phi));
  }
  for (int i = -300; i <= 300; ++i) {
    const double phi = i / 200.0, slope = model.content.slope(phi);
    require(is_finite(slope) && slope >= 1e-3 && model.content(phi + 0.005) > model.content(phi),
            "the content must rise with a slope of at least 0.001, but at φ = {} its slope is {}", phi, slope);
  }
  for (int i = 0; i <= 500; ++i) {
    const double steepness = i / 100.0, along = model.mobility.along(steepness);
    const double across = model.mobility.across(steepness);
    require(is_finite(along + across) && along > 0 && across >= 0,
            "the mobility must be positive along the interface and not negative across it, but where ε|∇φ| = {} they "
            "are {} and {}",
            steepness, along, across);
  }
  require(static_cast<bool>(model.viscosity), "the precise model has no mixing of the viscosities");
  const LayerViscosities mixed = model.viscosity(fluids.inner.viscosity, fluids.outer.viscosity);
  validate_law(mixed.stretching, fluids.inner.viscosity, fluids.outer.viscosity, "the viscosity for stretching");
  validate_law(mixed.shearing, fluids.inner.viscosity, fluids.outer.viscosity, "the viscosity for shearing");
}

/// Returns the problem, if it has this model.
inline const Problem& with_model(const Problem& problem, ModelKind model) {
  require(model_of(problem) == model,
          "the problem has the {} model, but this scheme or form was written for the {} one",
          model == ModelKind::precise ? "classic" : "precise", model == ModelKind::precise ? "precise" : "classic");
  return problem;
}

}  // namespace meniscus::detail
