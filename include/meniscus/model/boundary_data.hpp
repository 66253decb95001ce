/// @file
/// The data of the boundaries at their quadrature points, at one time.
#pragma once

#include <meniscus/fem/sweep.hpp>
#include <meniscus/model/line_forces.hpp>
#include <meniscus/model/through_flow.hpp>
#include <meniscus/model/validation.hpp>

namespace meniscus::detail {

/// φ of the fluid that enters: the planar profile, at the distance f/|∇f| from the zero of the expression.
template <int Dim>
double entering_phase(const Interface& interface, const Expression& level, const Point<Dim>& x, double time,
                      std::string_view boundary) {
  const Position at = resized<3>(x);
  const double value = evaluate(level, at, time, "phase", boundary), shift = 1e-3 * interface.thickness;
  Point<Dim> gradient{};
  for (int axis = 0; axis < Dim && !level.constant(); ++axis) {
    Position offset{};
    offset[axis] = shift;
    const double slope = (level(at + offset, time) - level(at - offset, time)) / (2 * shift);
    gradient[axis] = is_finite(slope) ? slope : 0;  // it need not be defined outside the domain
  }
  if (norm(gradient) == 0) return value > 0 ? 1 : -1;
  return interface.potential.profile(value / norm(gradient) / interface.thickness);
}

/// One set of coefficients serves all kinds of boundary, so that each scheme needs one boundary integral.
template <int Dim>
class BoundaryData {
 public:
  struct Kind {
    std::optional<AnyWallEnergy> energy{};
    Curve friction{};
    double inverse_slip_length = 0, relaxation = 0;
    double permeable = 0, open = 0;  // one or zero
    bool given_phase = false, holds = false;
    ThroughFlow<Dim> through{};
    LineForces line{};
  };
  struct Sample {
    Pack wetting = 0.0;  // −σ₁₂ cos θ
    Pack hold = 0.0;     // how far the cosine may stray from that at rest
    Pack pressure = 0.0, phase = 0.0;
    Vec<Pack, Dim> velocity{};
  };

  /// `flow`, if there is one, says what passes through the open ends.
  BoundaryData(const Problem& problem, const Mesh<Dim>& mesh, double time, const VectorField<Dim, 2>* flow = nullptr) {
    const CommunicatorScope scope(mesh.communicator());
    std::vector<const std::pair<const std::string, Boundary>*> entries;
    for (const auto& named : mesh.boundaries()) {
      const auto entry = problem.boundaries.find(named.first);
      require(entry != problem.boundaries.end(), "the boundary `{}` has no entry", named.first);
      entries.push_back(&*entry);
      kinds_.push_back(kind_of(problem, entry->second));
      if (kinds_.back().open != 0 && flow != nullptr) kinds_.back().through = {*flow, named.second};
      if (kinds_.back().energy || kinds_.back().permeable != 0) names_.push_back(named.first);
    }
    const auto& rules = tabulated_rules<Dim>(default_degree);
    const auto& batches = mesh.template cached<Batches<Dim>>().facets;
    points_ = rules[1].size();
    samples_.resize(batches.size() * points_);
    int open_points = 0;
    for (std::size_t k = 0; k < samples_.size(); ++k) {
      const Batch<Dim>& batch = batches[k / points_];
      if (!kinds_[batch.boundary].energy && kinds_[batch.boundary].permeable == 0) continue;
      for (int lane = 0; lane < batch.count; ++lane) {
        const auto corners = mesh.corners(batch.cells[lane]);
        Point<Dim> x{};
        for (int i = 0; i <= Dim; ++i) x += rules[batch.side + 1][k % points_].linear[i] * corners[i];
        fill(samples_[k], lane, problem, entries[batch.boundary]->first, entries[batch.boundary]->second, x, time);
        if (kinds_[batch.boundary].given_phase) entering_.include(samples_[k].phase.raw[lane]);
        if (kinds_[batch.boundary].open != 0) ambient_ += (samples_[k].pressure.raw[lane] - ambient_) / ++open_points;
      }
    }
    if (mesh.communicator() == nullptr || on_all_ranks(open_points == 0)) return;
    // Counted from one of the means, so that a pressure which is the same everywhere stays exact.
    const double base = max_over_ranks(open_points > 0 ? ambient_ : -infinity());
    const double excess = sum_over_ranks((ambient_ - base) * open_points);
    ambient_ = base + excess / sum_over_ranks(1.0 * open_points);
  }

  /// The boundaries that have terms at all.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] double ambient_pressure() const { return ambient_; }
  /// Whether all that is given to enter, on this process, has this φ.
  [[nodiscard]] bool lets_in_only(double phi) const { return entering_.low >= phi && entering_.high <= phi; }
  [[nodiscard]] const Kind& kind(const BoundaryPoint<Dim>& at) const { return kinds_[at.boundary]; }
  [[nodiscard]] const Sample& sample(const BoundaryPoint<Dim>& at) const {
    if (at.points != points_) refuse_rule();
    return samples_[at.batch * points_ + at.point];
  }

 private:
  [[gnu::noinline]] static void refuse_rule() {
    throw InputError("the boundary terms need the default quadrature rule, which the ledger shares");
  }

  static Kind kind_of(const Problem& problem, const Boundary& boundary) {
    if (const auto* wall = std::get_if<Wall>(&boundary)) {
      return {.energy = wall->energy,
              .friction = wall->friction.value_or(Curve()),
              .inverse_slip_length = wall->slip_length ? 1 / *wall->slip_length : 0,
              .relaxation = wall->relaxation,
              .holds = has_hysteresis(*wall),
              .line = {wall->energy.whole(), problem.interface.thickness, problem.fluids.surface_tension,
                       wall->line_friction, dragging_laws(problem, *wall)}};
    }
    if (const auto* open = std::get_if<Open>(&boundary)) {
      return {.permeable = 1, .open = 1, .given_phase = open->phase.has_value()};
    }
    return std::holds_alternative<Inflow>(boundary) ? Kind{.permeable = 1, .given_phase = true} : Kind{};
  }

  static void fill(Sample& sample, int lane, const Problem& problem, const std::string& name, const Boundary& boundary,
                   const Point<Dim>& x, double time) {
    if (const auto* wall = std::get_if<Wall>(&boundary)) {
      const Wetting wetting = wetting_at(*wall, name, resized<3>(x), time);
      sample.wetting.raw[lane] = -problem.fluids.surface_tension * wetting.cosine;
      sample.hold.raw[lane] = wetting.hold;
      const Point<Dim> velocity = evaluate(wall->velocity, x, time, "velocity", name);
      for (int i = 0; i < Dim; ++i) sample.velocity[i].raw[lane] = velocity[i];
    } else if (const auto* inflow = std::get_if<Inflow>(&boundary)) {
      sample.phase.raw[lane] = entering_phase(problem.interface, inflow->phase, x, time, name);
    } else if (const auto* open = std::get_if<Open>(&boundary)) {
      sample.pressure.raw[lane] = evaluate(open->pressure, resized<3>(x), time, "pressure", name);
      if (open->phase) sample.phase.raw[lane] = entering_phase(problem.interface, *open->phase, x, time, name);
    }
  }

  struct Range {
    double low = infinity(), high = -infinity();
    void include(double value) { *this = {std::min(low, value), std::max(high, value)}; }
  };

  Range entering_;
  std::vector<Kind> kinds_;
  std::vector<std::string> names_;
  std::vector<Sample> samples_;
  int points_ = 0;
  double ambient_ = 0;
};

}  // namespace meniscus::detail
