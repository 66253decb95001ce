/// @file
/// What will silently spoil a result, as far as it can be seen before the run. A Monitor sees the rest.
#pragma once

#include <algorithm>
#include <cmath>
#include <meniscus/advice/boundaries.hpp>
#include <meniscus/advice/classic_model.hpp>
#include <meniscus/advice/concern.hpp>
#include <meniscus/model/advice.hpp>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace meniscus {

namespace detail {

inline Warning resolution_warning(double thickness, double cells_across, std::string_view when) {
  const double factor = advised_cells_across / cells_across;
  return {Concern::resolution,
          fmt::format("the mesh does not resolve the interface{}: it spans {:.2g} cells and will stick to them; raise "
                      "interface.thickness to {:.2g}, or make the cells {:.2g} times finer, as mesh.adapt can",
                      when, cells_across < 1 ? cells_across : std::floor(10 * cells_across) / 10, thickness * factor,
                      factor)};
}

template <int Dim>
void review_drops(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial, double end,
                  std::vector<Warning>& warnings) {
  const std::vector<Drop>& drops = initial.drops;
  const Drop *smallest = nullptr, *outside = nullptr;
  for (const Drop& drop : drops) {
    if (misses(mesh, drop, drops.size() <= 10)) {
      outside = &drop;
    } else if (smallest == nullptr || drop.radius < smallest->radius) {
      smallest = &drop;
    }
  }
  if (outside != nullptr) {
    warnings.push_back({Concern::data, fmt::format("initial.drop[{}] lies outside the mesh; check its center and the "
                                                   "units of both",
                                                   outside - drops.data())});
  }
  if (smallest == nullptr) return;
  const Point<Dim> extent = mesh.bounds()[1] - mesh.bounds()[0];
  const double narrowest = *std::min_element(extent.entries, extent.entries + Dim);
  if (drops.size() == 1 && smallest->radius < narrowest / 300) {
    warnings.push_back(
        {Concern::data, fmt::format("the drop of radius {:g} is tiny in a mesh that is {:g} across; if they are in "
                                    "different units, set mesh.scale",
                                    smallest->radius, narrowest)});
  }
  const auto inside = [&](const Point<Dim>& x) { return norm(resized<3>(x) - smallest->center) < smallest->radius; };
  if (std::all_of(mesh.vertices().begin(), mesh.vertices().end(), inside)) {
    warnings.push_back({Concern::data, fmt::format("the drop of radius {:g} fills the whole mesh; if they are in "
                                                   "different units, set mesh.scale",
                                                   smallest->radius)});
    return;
  }
  const double share = dissolved_share(problem, mesh, *smallest, initial.relax ? infinity() : end);
  if (smallest->radius < interface_width(problem.interface) / 2) {
    warnings.push_back({Concern::dissolving,
                        fmt::format("the drop of radius {:g} is no wider than its interface, and will dissolve; leave "
                                    "out [interface], or lower interface.thickness to {:.2g}",
                                    smallest->radius, thickness_for_drop(problem.interface, smallest->radius))});
  } else if (share > largest_loss) {
    warnings.push_back({Concern::dissolving,
                        fmt::format("the drop of radius {:g} will dissolve, by about {:.0f}% of its volume; {}{} "
                                    "interface.thickness, or use the potential \"obstacle\"",
                                    smallest->radius, 100 * std::min(share, 1.0), better_model(problem.interface),
                                    initial.relax ? "leave out initial.relax, lower" : "lower interface.mobility or")});
  }
}

/// `speed` is what the flow is expected to reach.
inline void review_mobility(const Problem& problem, double speed, std::vector<Warning>& warnings) {
  const Fluids& fluids = problem.fluids;
  const double thickness = effective_thickness(problem.interface), usual = default_mobility(fluids, thickness);
  const double layer = problem.interface.mobility(0.0);
  const double bulk = std::max(problem.interface.mobility(-1.0), problem.interface.mobility(1.0));
  if (bulk > mobility_range * usual) {
    warnings.push_back(
        {Concern::mobility, fmt::format("interface.mobility is {:.3g} times its default, so the interface moves by "
                                        "diffusion where it should move with the flow; lower it to {:.2g}",
                                        bulk / usual, usual)});
    return;
  }
  // A low mobility harms only a flow that is well above bσ/ε², the speed at which diffusion restores the profile.
  if (mobility_range * layer < usual && speed * thickness * thickness > 5 * layer * fluids.surface_tension) {
    warnings.push_back(
        {Concern::mobility, fmt::format("interface.mobility is {:.2g} of its default, so a flow at a speed near {:.2g} "
                                        "distorts the interface and its tension; raise it to {:.2g}",
                                        layer / usual, speed, usual)});
  }
  const double diffusive = std::sqrt(bulk * std::max(fluids.inner.viscosity, fluids.outer.viscosity));
  for (const auto& [name, boundary] : problem.boundaries) {
    const auto* wall = std::get_if<Wall>(&boundary);
    if (wall == nullptr || wall->slip_length.value_or(diffusive) >= diffusive / 10) continue;
    warnings.push_back({Concern::mobility,
                        fmt::format("the slip_length of `{}` has no effect on a contact line, which slips over {:.2g} "
                                    "by diffusion; lower interface.thickness, or give it as microscopic_length",
                                    name, diffusive)});
  }
}

template <int Dim>
void review_boundary(const Mesh<Dim>& mesh, const std::string& name, const Boundary& boundary, double end,
                     std::vector<Warning>& warnings) {
  const auto [speed, normal_speed] = boundary_speeds(mesh, name, boundary, end);
  if (!std::holds_alternative<Inflow>(boundary) && normal_speed > 0.2 * speed) {
    warnings.push_back({Concern::data, fmt::format("the velocity of `{}` crosses it, but only its tangential part "
                                                   "counts; use an inflow to let fluid in",
                                                   name)});
  }
  const auto* wall = std::get_if<Wall>(&boundary);
  if (wall == nullptr) return;
  double angle = 0;
  for_facet_middles(mesh, name, [&](const Position& x, const Point<3>& /*normal*/) {
    angle = std::max(angle, (*angles_of(*wall).front())(x, 0) / degrees(1));
  });
  if (angle > 0 && angle < 3.15) {
    warnings.push_back({Concern::data, fmt::format("the {3} of `{0}` is {1:.3g} degrees, which looks like "
                                                   "radians; {1:.3g} radians would be {2:.0f} degrees",
                                                   name, angle, angle / degrees(1),
                                                   wall->advancing_angle ? "advancing_angle" : "contact_angle")});
  }
}

/// What is typical of a case that runs until `end`.
template <int Dim>
Scales scales_of(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial, double end) {
  Scales scales{.speed = detail::given_speed(problem, mesh, initial, end), .duration = end};
  for (const Drop& drop : initial.drops) scales.length = std::max(scales.length, 2 * drop.radius);
  const Point<Dim> extent = mesh.bounds()[1] - mesh.bounds()[0];
  if (scales.length == 0) scales.length = *std::min_element(extent.entries, extent.entries + Dim);
  if (scales.speed == 0) scales.speed = detail::buoyant_speed(problem.fluids, scales.length / 2);
  return scales;
}

/// What all terms of a valid problem have to say of it.
template <int Dim>
TermReview review_terms(const Problem& problem, const Mesh<Dim>& mesh, const Scales& scales) {
  TermReview all;
  for (const Term& term : problem.terms) {
    if (term.plugin<Dim>() == nullptr) continue;
    const TermReview one = term.plugin<Dim>()->review(problem, mesh, scales);
    all.numbers.insert(all.numbers.end(), one.numbers.begin(), one.numbers.end());
    all.warnings.insert(all.warnings.end(), one.warnings.begin(), one.warnings.end());
  }
  return all;
}

}  // namespace detail

/// The warnings that a valid problem deserves before it is run.
template <int Dim>
std::vector<Warning> review(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial,
                            const RunPlan& plan) {
  detail::require_not_negative(plan.end, "the end of the run");
  detail::require_positive(plan.step.value_or(1), "the step");
  detail::require_positive(plan.finest.value_or(1), "the size of the finest cells");
  std::vector<Warning> warnings;
  const double thickness = problem.interface.thickness, coarse = detail::interface_cell_size(problem, mesh, initial);
  const double size = std::min(coarse, plan.finest.value_or(coarse));
  const double width = detail::interface_width(problem.interface);
  if (width < detail::least_cells_across * size) {
    warnings.push_back(detail::resolution_warning(thickness, width / size, ""));
  }
  const double given_speed = detail::given_speed(problem, mesh, initial, plan.end);
  double speed = given_speed;
  for (const Drop& drop : initial.drops) speed = std::max(speed, detail::buoyant_speed(problem.fluids, drop.radius));
  if (coarse == 0 && initial.shape && !initial.shape->constant() && !plan.finest) {
    warnings.push_back({Concern::data,
                        "initial.shape has the same sign at all nodes, so there is only one fluid; check its units, "
                        "or refine the mesh"});
  }
  if (size > 0 && plan.step) {
    // The interface is often only half as fast as these speeds.
    const double layer = detail::effective_thickness(problem.interface);
    if (const double move = speed * std::min(*plan.step, plan.end) / layer; move > 2 * detail::longest_move) {
      warnings.push_back(
          {Concern::long_step,
           fmt::format("the interface may outrun the step: at a speed near {:.2g} it moves {:.3g} times "
                       "its thickness in one, which acts as a false friction; lower time.step to {:.2g}, "
                       "or leave it out for adaptive steps",
                       speed, move, layer / speed)});
    }
  }
  detail::review_drops(problem, mesh, initial, plan.end, warnings);
  // The warning of a dissolving drop has advised on the mobility already.
  const auto dissolves = [](const Warning& warning) { return warning.concern == Concern::dissolving; };
  if (size > 0 && std::none_of(warnings.begin(), warnings.end(), dissolves)) {
    detail::review_mobility(problem, speed, warnings);
  }
  if (!problem.interface.precise) detail::review_classic_model(problem, mesh, initial, plan, warnings);
  for (const auto& [name, boundary] : problem.boundaries) {
    detail::review_boundary(mesh, name, boundary, plan.end, warnings);
  }
  for (auto& sentence : detail::unbalanced_ends(problem, mesh, initial, given_speed)) {
    warnings.push_back({Concern::data, std::move(sentence)});
  }
  if (const auto place = detail::unmerged_place(mesh)) {
    warnings.push_back(
        {Concern::data, fmt::format("the mesh falls into pieces that touch at {}, but share no nodes, so "
                                    "no fluid passes there; merge coincident nodes",
                                    detail::coordinates(*place))});
  }
  if (problem.terms.empty()) return warnings;
  for (auto& sentence :
       detail::review_terms(problem, mesh, detail::scales_of(problem, mesh, initial, plan.end)).warnings) {
    warnings.push_back({Concern::term, std::move(sentence)});
  }
  return warnings;
}

}  // namespace meniscus
