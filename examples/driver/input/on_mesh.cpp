#include <algorithm>
#include <cmath>
#include <meniscus/fem/space.hpp>
#include <meniscus/mesh/axis.hpp>
#include <meniscus/model/validation.hpp>
#include <numbers>

#include "limits.hpp"
#include "tables.hpp"

namespace driver {
namespace {

using namespace meniscus;

/// The vertices and the middles of the edges.
template <int Dim>
std::vector<Point<Dim>> nodes_of(const Mesh<Dim>& mesh, const std::vector<Facet>& facets) {
  std::vector<Point<Dim>> nodes;
  for (const Facet facet : facets) {
    const auto corners = mesh.corners(facet.cell);
    for (int i = 0; i <= Dim; ++i) {
      for (int j = i; j <= Dim; ++j) {
        if (i != facet.side && j != facet.side) nodes.push_back(0.5 * (corners[i] + corners[j]));
      }
    }
  }
  return nodes;
}

template <int Dim>
void require_finite(const Entry& entry, const Expression& expression, const std::vector<Point<Dim>>& points,
                    double end) {
  if (expression.constant()) return;
  const int intervals = 8;
  for (int i = 0; i <= (expression.unsteady() ? intervals : 0); ++i) {
    for (const auto& x : points) {
      if (const double value = expression(resized<3>(x), end * i / intervals); !std::isfinite(value)) {
        entry.fail(fmt::format("is not finite at {}, where it gives {}", detail::coordinates(x), std::abs(value)));
      }
    }
  }
}

template <int Dim>
void require_finite(const Entry& entry, const VectorExpression& vector, const std::vector<Point<Dim>>& points,
                    double end) {
  for (int i = 0; const Entry& component : entry.items()) require_finite(component, vector[i++], points, end);
}

template <int Dim>
void check_angles(const Entry& table, const Wall& wall, const std::vector<Point<Dim>>& nodes, double end) {
  const auto angles = detail::angles_of(wall);
  const auto entry = [&](std::size_t k) {
    return table[angles.size() == 1 ? "contact_angle" : k == 0 ? "advancing_angle" : "receding_angle"];
  };
  for (std::size_t k = 0; k < angles.size(); ++k) require_finite(entry(k), *angles[k], nodes, end);
  const bool unsteady = detail::has_unsteady_angle(wall);
  for (int i = 0; i <= (unsteady ? 8 : 0); ++i) {
    for (const auto& x : nodes) {
      const auto where = [&] {
        return detail::coordinates(x) + (unsteady ? fmt::format(" and t = {:g}", end * i / 8) : "");
      };
      double above = 180;
      for (std::size_t k = 0; k < angles.size(); ++k) {
        const double angle = (*angles[k])(resized<3>(x), end * i / 8) / degrees(1);
        if (angle < 0 || angle > 180)
          entry(k).fail(fmt::format("must lie between 0 and 180 degrees, but is {:g} at {}", angle, where()));
        if (angle > above + 1e-11)
          entry(k).fail(
              fmt::format("must not exceed the advancing angle of {:g}, but is {:g} at {}", above, angle, where()));
        above = angle;
      }
    }
  }
}

template <int Dim, class Kind>
void check_boundary(const Entry& table, const Kind& kind, const std::vector<Point<Dim>>& nodes, double end) {
  if constexpr (requires { kind.velocity; }) require_finite(table["velocity"], kind.velocity, nodes, end);
  if constexpr (std::is_same_v<Kind, Inflow>) require_finite(table["phase"], kind.phase, nodes, end);
  if constexpr (std::is_same_v<Kind, Open>) {
    require_finite(table["pressure"], kind.pressure, nodes, end);
    require_finite(table["phase"], kind.phase.value_or(0.0), nodes, end);
  }
  if constexpr (std::is_same_v<Kind, Wall>) check_angles(table, kind, nodes, end);
}

/// Estimates the cells in a band around the drops, or else across the narrowest part of the domain.
template <int Dim>
void check_finest(const Entry& entry, const Case& spec, const Mesh<Dim>& mesh, double finest) {
  const Point<Dim> extent = mesh.bounds()[1] - mesh.bounds()[0];
  const double narrowest = *std::min_element(extent.entries, extent.entries + Dim);
  double area = spec.initial.drops.empty() ? std::pow(narrowest, Dim - 1) : 0;
  for (const Drop& drop : spec.initial.drops) area += std::pow(std::min(3 * drop.radius, narrowest), Dim - 1);
  const double band = std::min(4 * (spec.problem.interface.thickness + finest), narrowest);
  const double cells = (Dim == 2 ? 2 : 6) * area * band / std::pow(finest, Dim);
  if (cells > limits::cells) {
    entry.fail(fmt::format("asks for some {:.2g} cells, but the limit is {:g}; about interface.thickness is enough",
                           cells, limits::cells));
  }
}

/// The entry that a complaint of the library is about.
Entry culprit(const Entry& root, const Problem& problem, std::string_view cause) {
  const auto says = [&](std::string_view word) { return cause.find(word) != std::string_view::npos; };
  for (const auto& boundary : problem.boundaries) {
    if (says('`' + boundary.first + '`')) return root["boundary"][boundary.first];
  }
  return says("gravity") ? root["fluids"]["gravity"] : root["mesh"];
}

template <int Dim>
void check_sketches(const Entry& root, const Case& spec, const Mesh<Dim>& mesh, const MeshSource& source) {
  for (const auto& boundary : spec.problem.boundaries) {
    const auto sketch = std::get<Mesh<Dim>>(source.sketch({boundary.first}));
    const auto nodes = nodes_of(sketch, sketch.boundaries().at(boundary.first));
    std::visit([&](const auto& kind) { check_boundary(root["boundary"][boundary.first], kind, nodes, spec.horizon()); },
               boundary.second);
  }
  if (const auto& adaptation = spec.stepping.adaptation) {
    check_finest(root["mesh"]["adapt"]["finest"], spec, mesh, adaptation->finest);
  }
  try {
    validate(spec.problem, mesh);
    for (int i = 0; i <= 8; ++i) detail::gravity_at(spec.problem, mesh, spec.horizon() * i / 8);
  } catch (const InputError& error) {
    culprit(root, spec.problem, error.what()).blame(error.what());
  }
}

template <int Dim>
void check_initial(const Entry& table, const Initial& initial, const Mesh<Dim>& mesh) {
  if (initial.shape) require_finite(table["shape"], *initial.shape, mesh.vertices(), 0);
  if (!table["velocity"]) return;
  const Space<Dim, 2, 1> space(mesh);
  std::vector<Point<Dim>> nodes(space.size());
  for (int node = 0; node < std::ssize(nodes); ++node) nodes[node] = space.position(node);
  require_finite(table["velocity"], initial.velocity, nodes, 0);
}

template <int Dim>
void check_depth(const Entry& entry, const Mesh<Dim>& mesh, double finest) {
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    if (mesh.cell_size(cell) <= limits::refinement * finest) continue;
    entry.fail(fmt::format("is {:g}, but the limit is {:g} of the coarse cells, which reach {:g}", finest,
                           1 / limits::refinement, mesh.cell_size(cell)));
  }
}

/// A side that was meant as the axis holds the flow back, however thin it is. A fibre that is meant has a name, and
/// either a contact angle or cells that resolve it.
template <int Dim>
void warn_of_wires(const Entry& table, Case& spec, const Mesh<Dim>& mesh) {
  for (const auto& [name, facets] : mesh.boundaries()) {
    const Boundary& kind = spec.problem.boundaries.at(name);
    const auto wire = detail::wire_among(mesh, facets);
    if (!wire || std::holds_alternative<FreeSlip>(kind)) continue;
    if (name != "unnamed" && (wire->resolved || std::holds_alternative<Wall>(kind))) continue;
    spec.warnings.push_back({Concern::data, fmt::format("{} just misses the axis, and acts as a wire of radius {:.3g}; "
                                                        "if it is meant as the axis, move it to x = 0",
                                                        table[name].name(), wire->radius)});
  }
}

template <int Dim>
void check_whole(const Entry& root, Case& spec, const Mesh<Dim>& mesh) {
  warn_of_wires(root["boundary"], spec, mesh);
  check_initial(root["initial"], spec.initial, mesh);
  RunPlan plan{.end = spec.horizon(), .step = spec.fixed_step()};
  if (spec.stepping.adaptation) {
    plan.finest = spec.stepping.adaptation->finest;
    check_depth(root["mesh"]["adapt"]["finest"], mesh, *plan.finest);
  }
  for (auto& warning : review(spec.problem, mesh, spec.initial, plan)) {
    const bool of_motion = warning.concern == Concern::damping || warning.concern == Concern::shear;
    if (!of_motion || spec.until != Until::equilibrium) spec.warnings.push_back(std::move(warning));
  }
}

}  // namespace

void check_on_sketches(const Entry& root, const Case& spec, const MeshSource& source) {
  std::visit([&](const auto& mesh) { check_sketches(root, spec, mesh, source); }, spec.mesh);
}

void check_on_mesh(const Entry& root, Case& spec) {
  std::visit([&](const auto& mesh) { check_whole(root, spec, mesh); }, spec.mesh);
}

}  // namespace driver
