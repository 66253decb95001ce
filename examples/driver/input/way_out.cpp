#include <meniscus/model/velocity_constraints.hpp>

#include "tables.hpp"

namespace driver {

using namespace meniscus;

void check_way_out(const Entry& table, const Case& spec, const MeshSource& source) {
  const auto inflows = detail::boundaries_of_kind<Inflow>(spec.problem);
  if (inflows.empty()) return;
  const auto check = [&]<int Dim>(const Mesh<Dim>& mesh) {
    const std::vector<bool> open = detail::open_basins(spec.problem, mesh);
    if (std::find(open.begin(), open.end(), false) == open.end()) return;
    const VectorSpace<Dim, 2> space(mesh);
    // An inflow may start from rest, or pass through zero at round times.
    for (const double share : {0.0, 0.0123, 0.382, 0.707, 1.0}) {
      detail::velocity_constraints(spec.problem, space, share * spec.horizon(), share * spec.horizon());
      if (!detail::has_unsteady_velocity(spec.problem)) break;
    }
  };
  const AnyMesh sketch = source.sketch(inflows);
  try {
    std::visit(check, sketch);
  } catch (const InputError& error) {
    table[inflows.front()].blame(fmt::format("{}; give an outlet the type `open`", error.what()));
  }
}

}  // namespace driver
