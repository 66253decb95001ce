/// @file
/// Hysteresis as dry friction on the wetted area. At each quadrature point, a wall holds ϑ(φ) by a stiff spring in
/// series with a slider. docs/walls.md has the equations.
///
/// State::notes keeps the force g of each spring, as a cosine, in the order of WallPoints.
#pragma once

#include <meniscus/fem/wall_points.hpp>
#include <meniscus/model/line_forces.hpp>
#include <meniscus/model/phase_field.hpp>
#include <meniscus/model/records.hpp>
#include <meniscus/model/wetting.hpp>

namespace meniscus::detail {

/// Calls visit(name, wall) for the walls of the mesh that have hysteresis.
template <int Dim, class Visit>
void for_gripping_walls(const Problem& problem, const Mesh<Dim>& mesh, const Visit& visit) {
  for (const auto& [name, boundary] : problem.boundaries) {
    const auto* wall = std::get_if<Wall>(&boundary);
    if (wall != nullptr && has_hysteresis(*wall) && mesh.boundaries().contains(name)) visit(name, *wall);
  }
}

/// At first all springs are slack.
inline std::vector<double> grip_forces(const Notes& notes, const std::string& wall, std::size_t count) {
  const auto note = notes.find(grip_note + wall);
  if (note == notes.end()) return std::vector<double>(count);
  require(note->second.size() == count,
          "the state remembers the hysteresis of `{}` for another mesh; erase `{}` from its notes", wall, note->first);
  return note->second;
}

/// What the springs hold: σ₁₂ ∫ g²/2K.
template <int Dim>
double grip_energy(const Problem& problem, const Mesh<Dim>& mesh, const Notes& notes) {
  const CommunicatorScope scope(mesh.communicator());
  double sum = 0;
  for_gripping_walls(problem, mesh, [&](const std::string& name, const Wall& /*wall*/) {
    const WallPoints<Dim> points(mesh, name);
    const std::vector<double> forces = grip_forces(notes, name, points.size());
    for (std::size_t k = 0; k < points.size(); ++k) sum += points[k].area * forces[k] * forces[k];
  });
  return problem.fluids.surface_tension * sum_over_ranks(sum) / (2 * grip_stiffness);
}

/// Gives each point of another mesh the force of the nearest old one.
template <int Dim>
void transfer_grip(const Problem& problem, const State<Dim>& from, State<Dim>& to) {
  for_gripping_walls(problem, from.mesh(), [&](const std::string& name, const Wall& /*wall*/) {
    if (!from.notes.contains(grip_note + name)) return;
    const WallPoints<Dim> before(from.mesh(), name), after(to.mesh(), name);
    const typename WallPoints<Dim>::Finder finder(before, problem.interface.thickness);
    std::vector<Vicinity<Dim>> questions;
    for (std::size_t k = 0; k < after.size(); ++k) questions.push_back(finder.about(after[k].x, after[k].normal));
    std::vector<double> forces;
    for (const Finding& found : finder.nearest(questions, grip_forces(from.notes, name, before.size())))
      forces.push_back(found.value);
    to.notes[grip_note + name] = std::move(forces);
  });
}

/// The springs in one step.
template <int Dim>
class Grip {
 public:
  struct Outcome {
    Notes forces{};
    double dissipation = 0, work = 0;
  };

  /// The walls have the data of `time`.
  Grip(const Problem& problem, const State<Dim>& old, double tau, double time)
      : tension_(problem.fluids.surface_tension) {
    const ScalarField<Dim, 2> phase = quadratic_phase(old);
    for_gripping_walls(problem, old.mesh(), [&](const std::string& name, const Wall& wall) {
      Side side{name, wall.energy.whole(), {old.mesh(), name}, {}};
      set_springs(side, wall, phase, grip_forces(old.notes, name, side.points.size()), problem.interface.thickness,
                  {old.time + tau / 2, tau, time});
      pack_anchors(side, old.mesh());
      sides_.push_back(std::move(side));
    });
  }

  /// The ϑ at which the spring is slack, unless its slider moves in this step.
  [[nodiscard]] const Pack& anchor(const BoundaryPoint<Dim>& at) const {
    return anchors_[at.batch * at.points + at.point];
  }

  /// If the step ends with this φ.
  [[nodiscard]] Outcome outcome(const ScalarField<Dim, 2>& phase) const {
    Outcome result;
    for (const Side& side : sides_) {
      std::vector<double>& forces = result.forces[grip_note + side.name];
      for (std::size_t k = 0; k < side.springs.size(); ++k) {
        const Spring& spring = side.springs[k];
        const double stretch = side.shape(side.points.value(phase, side.points.spot(k))) - spring.anchor;
        const double force = grip_force(stretch, spring.hold), weight = tension_ * side.points[k].area;
        forces.push_back(force);
        result.dissipation += weight * spring.hold * std::max(std::abs(stretch) - spring.hold / grip_stiffness, 0.0);
        result.work -= weight * force * spring.drift;
      }
    }
    const CommunicatorScope scope(phase.mesh().communicator());
    result.dissipation = sum_over_ranks(result.dissipation);
    result.work = sum_over_ranks(result.work);
    return result;
  }

 private:
  struct Spring {
    double hold, anchor;
    double drift;  // by how much the motion of the wall has changed the anchor at this place
  };
  struct Side {
    std::string name;
    Curve shape;
    WallPoints<Dim> points;
    std::vector<Spring> springs;
  };
  struct Times {
    double middle, length, of_angles;
  };

  static void set_springs(Side& side, const Wall& wall, const ScalarField<Dim, 2>& phase,
                          const std::vector<double>& forces, double thickness, Times times) {
    const WallPoints<Dim>& points = side.points;
    std::vector<std::pair<std::size_t, Point<Dim>>> moved;
    for (std::size_t k = 0; k < points.size(); ++k) {
      const FacetPoint<Dim>& point = points[k];
      const double anchor = side.shape(points.value(phase, points.spot(k))) - forces[k] / grip_stiffness;
      side.springs.push_back({wetting_at(wall, side.name, resized<3>(point.x), times.of_angles).hold, anchor, 0});
      const Point<Dim> velocity = evaluate(wall.velocity, point.x, times.middle, "velocity", side.name);
      const Point<Dim> way = times.length * (velocity - dot(velocity, point.normal) * point.normal);
      if (norm(way) > 1e-12 * point.height) moved.emplace_back(k, way);
    }
    const CommunicatorScope scope(phase.mesh().communicator());
    if (on_all_ranks(moved.empty())) return;

    // The spring comes from upstream. φ is known everywhere, but the force only at the points, and so is blended.
    const typename WallPoints<Dim>::Finder finder(points, thickness);
    const auto share = [&](const auto& move) { return std::min(norm(move.second) / points[move.first].height, 1.0); };
    std::vector<Vicinity<Dim>> origins, neighbours;
    for (const auto& move : moved) {
      const FacetPoint<Dim>& point = points[move.first];
      origins.push_back(finder.about(point.x - move.second, point.normal));
      neighbours.push_back(finder.about(point.x - move.second / share(move), point.normal));
    }
    const std::vector<Finding> phases = finder.read(origins, phase), upstream = finder.nearest(neighbours, forces);
    for (std::size_t i = 0; i < moved.size(); ++i) {
      Spring& spring = side.springs[moved[i].first];
      const double force = std::lerp(forces[moved[i].first], upstream[i].value, share(moved[i]));
      const double anchor = side.shape(phases[i].value) - force / grip_stiffness;
      spring.drift = anchor - std::exchange(spring.anchor, anchor);
    }
  }

  void pack_anchors(const Side& side, const Mesh<Dim>& mesh) {
    std::map<std::pair<int, int>, std::size_t> numbers;
    for (const Facet facet : side.points.facets()) numbers.emplace(std::pair(facet.cell, facet.side), numbers.size());
    const auto boundary = std::distance(mesh.boundaries().begin(), mesh.boundaries().find(side.name));
    const auto& groups = mesh.template cached<Groups<Dim>>().facets;
    const std::size_t count = WallPoints<Dim>::per_facet();
    anchors_.resize(groups.size() * count, 0.0);
    for (std::size_t batch = 0; batch < groups.size(); ++batch) {
      const Group& group = groups[batch];
      for (int lane = 0; lane < group.count && group.boundary == boundary; ++lane) {
        const std::size_t first = count * numbers.at({group.cells[lane], group.side});
        for (std::size_t k = 0; k < count; ++k) anchors_[batch * count + k].raw[lane] = side.springs[first + k].anchor;
      }
    }
  }

  double tension_;
  std::vector<Side> sides_;
  std::vector<Pack> anchors_;
};

}  // namespace meniscus::detail
