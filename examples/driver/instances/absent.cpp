// What the demo's command leaves out, so that it builds sooner: the solvers in 3D, and the modules.
#include <meniscus/control/simulation.hpp>
#include <meniscus/forces/boundaries.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/measure/contact_points.hpp>
#include <meniscus/mesh/box.hpp>
#include <meniscus/modules/heat.hpp>
#include <meniscus/modules/shear_viscosity.hpp>
#include <meniscus/modules/surfactant.hpp>

namespace meniscus {
namespace {

template <class Result>
Result absent() {
  throw InputError("this is the demo's command, without 3D and the modules; `./run build` makes the whole one");
}

}  // namespace

// clang-format off
template <> Mesh<3> box_mesh(const Box<3>&) { return absent<Mesh<3>>(); }
template <> detail::Topology<3> detail::analyse_mesh(MeshData<3>&) { return absent<detail::Topology<3>>(); }
template <> Energy energy(const Problem&, const State<3>&) { return absent<Energy>(); }
template <> double content(const Problem&, const Level<3>&) { return absent<double>(); }
template <> Measures<3> measure(const Level<3>&) { return absent<Measures<3>>(); }
template <> std::vector<ContactPoint<3>> contact_points(const Problem&, const Level<3>&) { return absent<std::vector<ContactPoint<3>>>(); }
template <> std::vector<BoundaryMeasures<3>> measure_boundaries(const Problem&, const State<3>&) { return absent<std::vector<BoundaryMeasures<3>>>(); }
template <> void write_vtu(const std::filesystem::path&, const Level<3>&) { absent<void>(); }
template <> Term modules::heat<>(const modules::Heat&) { return absent<Term>(); }
template <> Term modules::shear_viscosity<>(const ShearLaws&) { return absent<Term>(); }
template <> Term modules::surfactant<>(const modules::Surfactant&) { return absent<Term>(); }
// clang-format on

}  // namespace meniscus
