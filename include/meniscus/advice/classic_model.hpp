/// @file
/// Where the classic model will give a poor result and the precise one will not, estimated before the run.
#pragma once

#include <algorithm>
#include <cmath>
#include <meniscus/advice/concern.hpp>
#include <meniscus/advice/setting.hpp>
#include <meniscus/model/advice.hpp>
#include <optional>
#include <string>
#include <vector>

namespace meniscus::detail {

inline constexpr const char* precise_cure = "set interface.model = \"precise\" or leave out [interface]";

/// What begins a list of cures, if another model is the best of them.
inline std::string better_model(const Interface& interface) {
  return interface.precise ? "" : std::string(precise_cure) + ", or else ";
}

/// The pressure with which cells of this size hold a flat interface. It was measured on a meniscus with cells of ε, and
/// falls exponentially with their number across the profile.
inline double holding_pressure(const Problem& problem, double cell_size) {
  const double width = interface_width(problem.interface);
  return 2.8e-3 * problem.fluids.surface_tension / width * std::exp(2.4 * (advised_cells_across - width / cell_size));
}

/// The size that cells end up with, if they are halved until they are no larger than `finest`.
inline double refined_size(double coarse, std::optional<double> finest, int dimension) {
  if (!finest || coarse <= *finest) return coarse;
  return coarse * std::exp2(-std::ceil(dimension * std::log2(coarse / *finest) - 1e-3) / dimension);
}

/// The estimates. Each looks at the smallest drop, or at the shape if there is no drop.
template <int Dim>
class ClassicForecast {
 public:
  ClassicForecast(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial, const RunPlan& plan)
      : problem_(problem),
        fluids_(problem.fluids),
        mesh_(mesh),
        initial_(initial),
        end_(plan.end),
        cell_size_(refined_size(interface_cell_size(problem, mesh, initial), plan.finest, Dim)),
        density_(std::max(fluids_.inner.density, fluids_.outer.density)),
        thick_(std::max(fluids_.inner.viscosity, fluids_.outer.viscosity)),
        thin_(std::min(fluids_.inner.viscosity, fluids_.outer.viscosity)),
        shape_(survey_shape(problem, mesh, initial)),
        drive_(survey_drive(problem, mesh, plan.end)),
        speed_(given_speed(problem, mesh, initial, plan.end)) {
    for (const Drop& drop : initial.drops) {
      if (!misses(mesh, drop, false) && (!drop_ || drop.radius < drop_->radius)) drop_ = drop;
    }
    if (drop_) support_ = support_of(problem, mesh, *drop_);
  }

  /// Whether there is an interface, and the mesh resolves it. Otherwise another warning comes first.
  [[nodiscard]] bool applies() const {
    const double width = interface_width(problem_.interface);
    return cell_size_ > 0 && width >= least_cells_across * cell_size_ &&
           (drop_ ? drop_->radius >= width / 2 : shape_.area > 0);
  }

  /// Diffusion damps the slowest mode of a drop at the rate 2.5 bσ/L³, and viscosity at 5η/(ρL²). A mobility below the
  /// default is no way out, since the mesh then distorts the profile.
  [[nodiscard]] std::optional<Warning> damping() const {
    const double length = size(), tension = fluids_.surface_tension;
    const double ohnesorge = thick_ / std::sqrt(density_ * tension * length);
    const bool rings = ohnesorge < 0.1 && end_ > std::sqrt(density_ * length * length * length / tension);
    const double usual = default_mobility(fluids_, effective_thickness(problem_.interface));
    const double mobility = std::max(problem_.interface.mobility(0.0), usual);
    if (!rings || !deforms() || mobility * tension * density_ < 0.5 * thick_ * length) return std::nullopt;
    return Warning{
        Concern::damping,
        fmt::format("oscillations will die out too fast: at an Ohnesorge number of {:.2g}, diffusion and the "
                    "mesh add much to the damping by viscosity; {}",
                    ohnesorge, precise_cure)};
  }

  [[nodiscard]] std::optional<Warning> sticking() const {
    const double hold = holding_pressure(problem_, cell_size_);
    const auto warn = [&](const std::string& effect) {
      return Warning{Concern::sticking, fmt::format("{}; {}, or else halve the cells", effect, precise_cure)};
    };
    if (!drop_) {
      // A meniscus between open ends stops wherever the mesh makes up for what is left of its pull.
      const double pull = std::max(fluids_.surface_tension * shape_.wetting / shape_.area, drive_.pressure);
      const bool free = drive_.open_ends >= 2 && drive_.inflow_speed == 0 && shape_.on_solid;
      if (!free || pull < 1e-6 * hold || hold < 0.02 * pull) return std::nullopt;
      return warn(
          fmt::format("the meniscus will stick to the mesh, which holds it with about {:.0f}% of the pressure "
                      "that moves it",
                      100 * std::min(hold / pull, 1.0)));
    }
    const double radius = drop_->radius, push = push_on_drop();
    if (push > 0) {
      // A drop that travels passes as many cells that push as that hold, so it takes far more to spoil its speed.
      if (hold < 0.5 * push) return std::nullopt;
      return warn(
          fmt::format("the drop of radius {:g} may stick to the mesh, which can hold it with {:.2g} times the "
                      "pressure that moves it",
                      radius, hold / push));
    }
    // With nothing else to move it, a drop rolls over the bumps of the mesh unless viscosity stops it in the first dip.
    const double speed = std::sqrt(hold / density_);
    if (support_ || density_ * speed * radius < 3 * thick_ || speed * end_ < 0.05 * radius) return std::nullopt;
    return warn(fmt::format("the drop of radius {:g} will wander, since the mesh pushes it about at speeds near {:.2g}",
                            radius, speed));
  }

  /// A viscosity that is linear in φ moves the edge of the thick fluid into the thin one, by ε ln(ratio)/√2. Around a
  /// drop, what has dissolved of it thickens all of the thin fluid too.
  [[nodiscard]] std::optional<Warning> shear() const {
    const double ratio = thick_ / thin_;
    if (ratio <= 10) return std::nullopt;
    const double shift = interface_width(problem_.interface) / 5.9 * std::log(ratio);
    const bool thick_inside = fluids_.inner.viscosity > fluids_.outer.viscosity;
    double error = 0;
    if (drop_ && thick_inside) {
      const double radius = drop_->radius;
      const double dissolved = curvature_shift(problem_.interface, (dimension() - 1) / radius) / 2;
      // Where only gravity moves the drop, its drag counts as far as it has had the time to act.
      const double braking = 4.5 * thin_ * end_ / (fluids_.inner.density * radius * radius);
      const double falling = !support_ && buoyancy() > 0 ? std::min(braking, 1.0) : 0;
      error = std::max(shift / radius, dissolved * ratio) * (drive_.any() ? 1 : falling);
    } else if (!drop_ && layers_slide()) {
      error = 2 * shift * shape_.area / (thick_inside ? shape_.outer : shape_.inner);
    }
    if (error < 0.08) return std::nullopt;
    return Warning{Concern::shear,
                   fmt::format("the thin fluid will be too viscous beside the thick one, which is {:.3g} times as "
                               "viscous: its drag is too high by {}; {}",
                               ratio,
                               error < 1 ? fmt::format("roughly {:.0f}%", 100 * error)
                                         : fmt::format("a factor of up to {:.0f}", 1 + error),
                               precise_cure)};
  }

 private:
  [[nodiscard]] int dimension() const { return Dim + (mesh_.axisymmetric() ? 1 : 0); }

  /// The radius of the drop, or of a ball with the shape's ratio of volume to area.
  [[nodiscard]] double size() const {
    if (drop_) return drop_->radius;
    const double extent = norm(mesh_.bounds()[1] - mesh_.bounds()[0]);
    return std::min(dimension() * std::min(shape_.inner, shape_.outer) / shape_.area, extent);
  }

  /// Δρ g, without the part of gravity that a wall bears.
  [[nodiscard]] double buoyancy() const {
    const Point<3> normal = support_.value_or(Point<3>{});
    const double along = norm(fluids_.gravity - dot(fluids_.gravity, normal) * normal);
    return along < 1e-6 * norm(fluids_.gravity) ? 0 : along * std::abs(fluids_.inner.density - fluids_.outer.density);
  }

  /// The pressure with which gravity or a given flow moves the drop.
  [[nodiscard]] double push_on_drop() const {
    const double drag = 3 * fluids_.outer.viscosity * speed_ / drop_->radius + density_ * speed_ * speed_;
    return std::max({buoyancy() * drop_->radius, drag, drive_.pressure});
  }

  /// False for a lone round drop that nothing moves, and for level layers.
  [[nodiscard]] bool deforms() const {
    if (drop_) return support_ || initial_.drops.size() > 1 || shape_.area > 0 || push_on_drop() > 0;
    const Point<3> slope = fluids_.gravity - dot(fluids_.gravity, shape_.normal) * shape_.normal;
    const bool sloshes = norm(slope) > 1e-3 * norm(fluids_.gravity) && !layers_slide();
    return !shape_.flat() || sloshes || shape_.wetting > 1e-6 * shape_.area / size();
  }

  /// Whether the shape is made of layers that something drives along each other.
  [[nodiscard]] bool layers_slide() const {
    if (shape_.on_solid && !shape_.at_end) return false;
    bool falls = false;
    for (int i = 0; i < Dim; ++i) {
      falls = falls || (mesh_.data().periodic[i] && fluids_.gravity[i] != 0 && std::abs(shape_.normal[i]) < 0.5);
    }
    return falls || drive_.wall_speed > 0 || (drive_.through() && shape_.at_end);
  }

  const Problem& problem_;
  const Fluids& fluids_;
  const Mesh<Dim>& mesh_;
  const Initial& initial_;
  double end_, cell_size_;
  double density_, thick_, thin_;  // the larger density, and the two viscosities
  ShapeSurvey shape_;
  Drive drive_;
  double speed_;  // the largest that is given
  std::optional<Drop> drop_;
  std::optional<Point<3>> support_;
};

/// Adds the warnings that only the classic model deserves.
template <int Dim>
void review_classic_model(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial, const RunPlan& plan,
                          std::vector<Warning>& warnings) {
  const ClassicForecast<Dim> forecast(problem, mesh, initial, plan);
  if (!forecast.applies()) return;
  for (const auto& warning : {forecast.damping(), forecast.sticking(), forecast.shear()}) {
    if (warning) warnings.push_back(*warning);
  }
}

}  // namespace meniscus::detail
