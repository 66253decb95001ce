/// @file
/// The two models, as a parameter of the templates that serve both.
#pragma once

namespace meniscus {

/// Which equations a problem has.
enum class ModelKind {
  classic,  ///< Those of Bonart, Kahle and Repke, with φ in P1.
  precise   ///< Those of a PreciseModel, with φ in P2.
};

namespace detail {

/// The degree of the element in which a model keeps φ.
constexpr int phase_degree_of(ModelKind model) { return model == ModelKind::precise ? 2 : 1; }

}  // namespace detail

}  // namespace meniscus
