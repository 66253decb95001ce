/// @file
/// The unknowns of a step, and where each lies in their vector.
#pragma once

#include <meniscus/fem/mixed.hpp>
#include <meniscus/model/model_kind.hpp>

namespace meniscus {

/// The space of v, p, φ and μ, on which the forms of the classic model are written.
template <int Dim>
using TwoPhaseSpace = Mixed<VectorSpace<Dim, 2>, ScalarSpace<Dim, 1>, ScalarSpace<Dim, 1>, ScalarSpace<Dim, 1>>;

namespace detail {

/// With φ in P2, the equation of μ is tested with P2 and the transport with P1. So χ belongs to the part of φ, and ψ to
/// that of μ, but a form still gets its test functions as w, q, ψ and χ.
template <int Dim>
struct PreciseSpace : Mixed<VectorSpace<Dim, 2>, ScalarSpace<Dim, 1>, ScalarSpace<Dim, 2>, ScalarSpace<Dim, 1>> {
  using PreciseSpace::Mixed::Mixed;
  static constexpr std::array<std::size_t, 4> test_order{0, 1, 3, 2};
};

template <int Dim, ModelKind Model>
using StepSpace = std::conditional_t<Model == ModelKind::precise, PreciseSpace<Dim>, TwoPhaseSpace<Dim>>;

template <int Dim, ModelKind Model>
StepSpace<Dim, Model> step_space(const Mesh<Dim>& mesh) {
  const ScalarSpace<Dim, 1> linear(mesh);
  return StepSpace<Dim, Model>(VectorSpace<Dim, 2>(mesh), linear, ScalarSpace<Dim, phase_degree_of(Model)>(mesh),
                               linear);
}

/// Where each block begins. The velocity comes first.
struct Blocks {
  Index pressure = 0, phase = 0, chemical_potential = 0, end = 0;
  Index transport_rows = 0, potential_rows = 0;  // of the equations that ψ and χ test

  template <class Space>
  static Blocks of(const Space& space) {
    const bool swapped = requires { Space::test_order; };
    return {space.offset(1),
            space.offset(2),
            space.offset(3),
            space.offset(4),
            space.offset(swapped ? 3 : 2),
            space.offset(swapped ? 2 : 3)};
  }

  [[nodiscard]] Index vertices() const { return phase - pressure; }
  [[nodiscard]] Index phase_nodes() const { return chemical_potential - phase; }
  [[nodiscard]] bool quadratic_phase() const { return transport_rows != phase; }
};

}  // namespace detail
}  // namespace meniscus
