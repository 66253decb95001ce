/// @file
/// Finds a receding contact line that Cox's law no longer lets follow.
#pragma once

#include <meniscus/advice/concern.hpp>
#include <meniscus/fem/facet_points.hpp>
#include <meniscus/measure/cut.hpp>
#include <meniscus/model/inner_length.hpp>
#include <meniscus/model/state.hpp>
#include <meniscus/model/wetting.hpp>

namespace meniscus::detail {

/// For the walls that have a microscopic length.
class FilmWatch {
 public:
  explicit FilmWatch(const Problem& problem)
      : tension_(problem.fluids.surface_tension),
        thicker_(problem.fluids.inner.viscosity >= problem.fluids.outer.viscosity ? 1 : -1),
        least_speed_(1e-5 * tension_ / std::max(problem.fluids.inner.viscosity, problem.fluids.outer.viscosity)) {
    for (const auto& [name, boundary] : problem.boundaries) {
      const auto* wall = std::get_if<Wall>(&boundary);
      if (wall == nullptr || !wall->microscopic_length) continue;
      // At 10 ε from the wall, the mesh can show what the interface does.
      walls_.push_back({name, *wall, {problem, *wall, 10 * problem.interface.thickness}});
    }
  }

  /// The speed of the fastest line from which the thicker fluid recedes with no angle left, or zero.
  template <int Dim>
  [[nodiscard]] double failing_speed(const State<Dim>& state) const {
    double fastest = 0;
    for (const Watched& watched : walls_) {
      const auto facets = state.mesh().boundaries().find(watched.name);
      if (state.past.empty() || facets == state.mesh().boundaries().end()) continue;
      for (const Facet facet : facets->second) fastest = std::max(fastest, failing_speed(watched, state, facet));
    }
    return walls_.empty() ? 0 : max_over_ranks(fastest);
  }

 private:
  struct Watched {
    std::string name;
    Wall wall;
    UnresolvedScales law;
  };

  template <int Dim>
  [[nodiscard]] double failing_speed(const Watched& watched, const State<Dim>& state, Facet facet) const {
    auto now = corner_values(state.phase, facet.cell);
    const auto before = corner_values(state.past[0].phase, facet.cell);
    const auto corners = state.mesh().corners(facet.cell);
    const SimplexGeometry<Dim> geometry(corners);
    const Point<Dim> normal = geometry.outward_normal(facet.side), gradient = geometry.gradient_of(now);
    const Point<Dim> along = gradient - dot(gradient, normal) * normal;
    now[facet.side] = 0;
    if (const int inside = count_positive(now); inside == 0 || inside == Dim) return 0;
    Point<Dim> x{};
    double rate = 0;
    for (int i = 0; i <= Dim; ++i) {
      if (i == facet.side) continue;
      x += corners[i] / Dim;
      rate += (now[i] - before[i]) / (state.time - state.past[0].time) / Dim;
    }
    const Point<Dim> velocity = evaluate(watched.wall.velocity, x, state.time, "velocity", watched.name);
    const double speed = (rate + dot(velocity, along)) / norm(along);
    if (-thicker_ * speed < least_speed_) return 0;
    const Wetting wetting = wetting_at(watched.wall, watched.name, resized<3>(x), state.time);
    const double start = wetting.cosine + thicker_ * wetting.hold;
    const double cosine = start - watched.wall.line_friction * speed / tension_ - watched.law.force(speed, start).value;
    return thicker_ * cosine >= 1 ? std::abs(speed) : 0;
  }

  double tension_, thicker_, least_speed_;
  std::vector<Watched> walls_;
};

inline Warning film_warning(double speed, double time) {
  return {
      Concern::film,
      fmt::format("a receding contact line can no longer follow: at t = {:.4g} it moved over the wall at {:.3g}, "
                  "where Cox's law leaves it no angle; a real one leaves a film, which the mesh shows only if it is "
                  "thicker than the interface",
                  time, speed)};
}

}  // namespace meniscus::detail
