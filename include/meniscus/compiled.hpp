/// @file
/// What the target meniscus::compiled holds, so that programs that link it need not compile it. meniscus.hpp includes
/// this by itself in those programs.
#pragma once

#include <meniscus/adapt/numerics.hpp>
#include <meniscus/control/simulation.hpp>
#include <meniscus/energy/instances.hpp>
#include <meniscus/forces/boundaries.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/measure/contact_points.hpp>
#include <meniscus/measure/measures.hpp>
#include <meniscus/mesh/box.hpp>
#include <meniscus/modules/heat.hpp>
#include <meniscus/modules/shear_viscosity.hpp>
#include <meniscus/modules/surfactant.hpp>
#include <meniscus/testing/energy_check.hpp>

/// @cond
// KIND is `extern template` to declare the instances, and `template` to define them.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define MENISCUS_STEP_INSTANCES(KIND, Dim, Model)                        \
  KIND class Step<Dim, Model>;                                           \
  KIND Ledger StepSolver<Dim>::advance_model<Model>(State<Dim>&, double, \
                                                    const std::function<Power(Step<Dim, Model>&)>&, StepOptions)

#define MENISCUS_INSTANCES(KIND, Dim)                                                                     \
  MENISCUS_STEP_INSTANCES(KIND, Dim, ModelKind::classic);                                                 \
  MENISCUS_STEP_INSTANCES(KIND, Dim, ModelKind::precise);                                                 \
  KIND class StepSolver<Dim>;                                                                             \
  KIND class Coupled<Dim>;                                                                                \
  KIND class Decoupled<Dim>;                                                                              \
  KIND class Linear<Dim>;                                                                                 \
  KIND class Bdf2<Dim>;                                                                                   \
  KIND class Midpoint<Dim>;                                                                               \
  KIND class StepControl<Dim>;                                                                            \
  KIND class Simulation<Dim>;                                                                             \
  KIND std::array<Point<Dim>, 2> detail::checked_bounds(const MeshData<Dim>&);                            \
  KIND void detail::check_cells(const MeshData<Dim>&);                                                    \
  KIND detail::Topology<Dim> detail::analyse_mesh(MeshData<Dim>&);                                        \
  KIND Numerics choose_numerics(const Problem&, const Mesh<Dim>&, const Initial&, std::optional<double>); \
  KIND Mesh<Dim> box_mesh(const Box<Dim>&);                                                               \
  KIND Energy energy(const Problem&, const Level<Dim>&);                                                  \
  KIND Energy energy(const Problem&, const State<Dim>&);                                                  \
  KIND State<Dim> initial_state(const Problem&, const Mesh<Dim>&, const Initial&);                        \
  KIND double content(const Problem&, const Level<Dim>&);                                                 \
  KIND Measures<Dim> measure(const Level<Dim>&);                                                          \
  KIND std::vector<ContactPoint<Dim>> contact_points(const Problem&, const Level<Dim>&);                  \
  KIND std::vector<BoundaryMeasures<Dim>> measure_boundaries(const Problem&, const State<Dim>&);          \
  KIND void write_vtu(const std::filesystem::path&, const Level<Dim>&)

#define MENISCUS_CHECK_INSTANCES(KIND)                                                  \
  KIND Verdict detail::judge_energy<2>(const std::function<detail::PotentialParts()>&); \
  KIND Verdict detail::judge_energy<2>(const std::function<detail::WallParts()>&);      \
  KIND Verdict detail::judge_model<2>(const PreciseModel&);                             \
  KIND Verdict detail::judge_law<2>(const AnyWallLaw&);                                 \
  KIND Verdict detail::judge_scheme<2>(const detail::ContenderFactory<2>&)

#define MENISCUS_MODULE_INSTANCES(KIND)                            \
  KIND Term modules::heat<>(const modules::Heat&);                 \
  KIND Term modules::shear_viscosity<>(const modules::ShearLaws&); \
  KIND Term modules::surfactant<>(const modules::Surfactant&)
// NOLINTEND(bugprone-macro-parentheses)

namespace meniscus {
MENISCUS_INSTANCES(extern template, 2);
MENISCUS_INSTANCES(extern template, 3);
MENISCUS_CHECK_INSTANCES(extern template);
MENISCUS_MODULE_INSTANCES(extern template);
}  // namespace meniscus
/// @endcond
