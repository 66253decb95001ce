/// @file
/// Watches a run for what silently spoils its result, and judges the energy inequality.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <meniscus/advice/condensation.hpp>
#include <meniscus/advice/end_survey.hpp>
#include <meniscus/advice/film.hpp>
#include <meniscus/advice/warnings.hpp>
#include <meniscus/linalg/dense_kernels.hpp>
#include <meniscus/measure/guarantee.hpp>
#include <meniscus/measure/ledger.hpp>
#include <meniscus/measure/measures.hpp>
#include <meniscus/model/records.hpp>
#include <meniscus/model/state.hpp>
#include <vector>

namespace meniscus {

/// Whether Δn ≥ 0 has held so far.
struct InequalityVerdict {
  bool held = true;                ///< False if some Δn was beyond round-off, and below −1e-5 of the largest Δp.
  double worst = 0;                ///< The lowest Δn.
  long step = 0;                   ///< Its step.
  double largest_dissipation = 0;  ///< The largest Δp.
  double created = 0;              ///< The sum of all −Δn that are positive beyond round-off.
};

/// Show it each state of a run, the first one too.
class Monitor {
 public:
  /// Where the Guarantee of the scheme does not hold, only a large breach of the inequality is a Warning.
  Monitor(const Problem& problem, const Guarantee& guarantee)
      : fluids_(problem.fluids),
        films_(problem),
        thickness_(problem.interface.thickness),
        width_(detail::interface_width(problem.interface)),
        better_model_(detail::better_model(problem.interface)),
        precise_(problem.interface.precise.has_value()),
        guaranteed_(guarantee.holds),
        pumps_inner_(std::any_of(problem.terms.begin(), problem.terms.end(), may_be_source)),
        pumps_outer_(pumps_inner_) {
    detail::require_positive(thickness_, "the thickness of the interface");
    const bool has_source = pumps_inner_;
    for (const auto& [name, boundary] : problem.boundaries) {
      if (const auto* inflow = std::get_if<Inflow>(&boundary)) {
        inflows_.push_back(name);
        expect(inflow->phase);
      } else if (const auto* open = std::get_if<Open>(&boundary)) {
        open_ends_.push_back(name);
        if (open->phase) expect(*open->phase);
      }
      if (detail::is_end(boundary)) ends_.push_back(name);
      if (detail::is_solid(boundary) && !has_source) walls_.push_back(name);
    }
  }

  /// Takes in a state, the ledger of the step that led to it, and its measures. The first ledger is ignored.
  template <int Dim>
  void observe(const State<Dim>& state, const Ledger& ledger, const Measures<Dim>& measures) {
    const detail::CommunicatorScope scope(state.mesh().communicator());
    if (seen_.states++ == 0) {
      start(state, measures);
    } else {
      observe_energy(static_cast<double>(state.step), ledger);
    }
    observe_interface(state);
    observe_ends(state);
    observe_walls(state);
    seen_.film.raise(films_.failing_speed(state), state.time);
    observe_volume(state.mesh(), state.time, measures);
    seen_.overshoot.raise(detail::max_over_ranks(state.phase.values.cwiseAbs().maxCoeff()), state.time);
    seen_.time = state.time;
  }

  /// The verdict on the steps so far. A larger Δp that comes later may still clear a small breach.
  [[nodiscard]] InequalityVerdict inequality() const {
    return {.held = seen_.breach <= 1e-5 * seen_.largest_dissipation,
            .worst = seen_.lowest,
            .step = std::lround(seen_.lowest_step),
            .largest_dissipation = seen_.largest_dissipation,
            .created = seen_.created};
  }

  /// At most one for each Concern, with the worst figure so far.
  [[nodiscard]] std::vector<Warning> warnings() const {
    std::vector<Warning> list;
    if (const auto [size, time] = seen_.cell_size; width_ < detail::least_cells_across * size) {
      list.push_back(detail::resolution_warning(thickness_, width_ / size, fmt::format(" at t = {:.4g}", time)));
    }
    if (const auto [move, time] = seen_.move; move > detail::longest_move) {
      list.push_back({Concern::long_step,
                      fmt::format("the interface outruns the step: at t = {:.4g} it moved {:.3g} times its thickness "
                                  "in one, which acts as a false friction; make the steps {:.2g} times shorter, with "
                                  "time.step or time.tolerance",
                                  time, move, 1.5 * move)});
    }
    if (const auto [loss, time] = seen_.loss; loss > detail::largest_loss) {
      list.push_back({Concern::dissolving,
                      fmt::format("a drop is dissolving: by t = {:.4g} it had lost {:.0f}% of its volume; {}lower "
                                  "interface.mobility or interface.thickness, or use the potential \"obstacle\"",
                                  time, 100 * std::min(loss, 1.0), better_model_)});
    }
    if (seen_.condensate.phase != 0) list.push_back(detail::condensation_warning(seen_.condensate));
    if (const auto [speed, time] = seen_.film; speed > 0) list.push_back(detail::film_warning(speed, time));
    if (const auto [phi, time] = seen_.overshoot; phi > 1.25) {
      list.push_back({Concern::overshoot,
                      fmt::format("the phase field φ lies far outside [−1, 1]: at t = {:.4g} |φ| reached {:.3g}; use "
                                  "finer cells, shorter steps or a larger interface.mobility",
                                  time, phi)});
    }
    const InequalityVerdict verdict = inequality();
    // The ledger of a scheme without a theorem errs most at a rough start, by a part of the largest Δp.
    const double harmless = 0.05 * (seen_.dissipation + seen_.largest_kinetic) + 0.25 * seen_.largest_dissipation;
    // In the precise model, bdf2 lends energy to an oscillation in each period and takes it back.
    const double made = precise_ ? seen_.largest_gain : seen_.created;
    if (!verdict.held && (guaranteed_ || made > harmless)) {
      list.push_back({Concern::inequality,
                      fmt::format("the energy inequality is broken: step {} made {:.3g} of energy from nothing, and "
                                  "all steps {:.3g}, while {:.3g} was dissipated; {}",
                                  verdict.step, -verdict.worst, verdict.created, seen_.dissipation,
                                  guaranteed_ ? "it is a theorem here, so a solve was too inexact: shorten the steps"
                                              : "shorten the steps, or use the scheme \"midpoint\"")});
    }
    return list;
  }

  /// All that it has seen, for the Attachments of a checkpoint.
  [[nodiscard]] std::vector<double> record() const { return detail::numbers_of(seen_); }
  /// Goes on from a record().
  void restore(const std::vector<double>& record) {
    const std::size_t length = sizeof(Seen) / sizeof(double), shortest = offsetof(Seen, washed_out) / sizeof(double);

    detail::require(record.size() == length || record.size() == shortest, "a monitor's record has {} numbers, not {}",
                    length, record.size());
    seen_ = detail::record_of<Seen>(record);
  }

 private:
  static bool may_be_source(const Term& term) { return !term.options.keeps_pure_fluid; }

  struct Peak {
    double value, time;
    void raise(double candidate, double now) {
      if (candidate > value) *this = {candidate, now};
    }
  };
  // Checkpoints hold these in this order.
  struct Seen {
    double states, time, domain, energy_scale, first_phase, first_volume, largest_inner, largest_outer, largest_area;
    double lowest, lowest_step, breach, created, dissipation, largest_dissipation, largest_kinetic;
    double inner_at_ends, outer_at_ends;  // whether each fluid has been at an inflow or an open end
    Peak cell_size, move, loss, overshoot;
    // Release 1.0 had only those above.
    double washed_out;     // the volume of inner fluid that has left dissolved in the outer one, less the reverse
    double largest_layer;  // the largest area of the ends that has lain within an interface
    double entered;        // the volume of inner fluid that has flowed in
    double unseparated;    // whether the run began with a mixture
    detail::Condensate condensate;  // the first
    double gain, largest_gain;      // the net energy from nothing since it was last zero, and its peak
    Peak film;
  };

  /// What is let in may dissolve before φ shows it.
  void expect(const Expression& phase) {
    pumps_inner_ = pumps_inner_ || phase.constant().value_or(1) > 0;
    pumps_outer_ = pumps_outer_ || phase.constant().value_or(-1) <= 0;
  }

  template <int Dim>
  void start(const State<Dim>& state, const Measures<Dim>& measures) {
    seen_.time = state.time;
    seen_.domain = detail::domain_volume(state.mesh());
    seen_.unseparated = detail::is_unseparated(state) ? 1 : 0;
    seen_.first_phase = measures.phase_integral;
    seen_.first_volume = measures.drop_volume;
    // Relaxing may have dissolved a drop already. Its layer alone sets the two apart as well, but not by half.
    const double inner = (seen_.domain + measures.phase_integral) / 2;
    for (const auto& [whole, left] : {std::pair(inner, measures.drop_volume),
                                      std::pair(seen_.domain - inner, seen_.domain - measures.drop_volume)}) {
      if (left < whole / 2 && whole > std::pow(width_, Dim + state.mesh().axisymmetric()))
        seen_.loss.raise(1 - left / whole, state.time);
    }
    // Terms of this size cancel in the ledger, even where E = 0: the halves of W, and weight against pressure.
    const double height = norm(state.mesh().bounds()[1] - state.mesh().bounds()[0]);
    const double weight = std::max(fluids_.inner.density, fluids_.outer.density) * norm(fluids_.gravity);
    seen_.energy_scale = seen_.domain * (fluids_.surface_tension / thickness_ + weight * height);
  }

  void observe_energy(double step, const Ledger& ledger) {
    const double remainder = ledger.numerical_dissipation();
    const Energy& energy = ledger.after;
    double round_off =
        1e-13 * (energy.kinetic + std::abs(energy.interface) + std::abs(energy.wall)) + 1e-14 * seen_.energy_scale;
    // At rest, gravity and the outer pressure work on the round-off in v, and the more so the longer the step.
    if (energy.kinetic < 1e-20 * seen_.energy_scale) {
      round_off += std::abs(ledger.gravity_work) + std::abs(ledger.boundary_work);
    }
    if (seen_.states == 2 || remainder < seen_.lowest) {
      seen_.lowest = remainder;
      seen_.lowest_step = step;
    }
    if (remainder < -round_off) {
      seen_.breach = std::max(seen_.breach, -remainder);
      seen_.created -= remainder;
    }
    seen_.gain = std::max(seen_.gain - remainder - round_off, 0.0);
    seen_.largest_gain = std::max(seen_.largest_gain, seen_.gain);
    seen_.dissipation += ledger.physical_dissipation;
    seen_.largest_dissipation = std::max(seen_.largest_dissipation, ledger.physical_dissipation);
    seen_.largest_kinetic = std::max(seen_.largest_kinetic, energy.kinetic);
  }

  template <int Dim>
  void observe_interface(const State<Dim>& state) {
    double speed = 0;
    const auto include = [&](int cell, const Point<Dim>& normal) {
      std::array<double, Dim + 1> middle;
      middle.fill(1.0 / (Dim + 1));
      speed = std::max(speed, std::abs(dot(state.velocity.in_cell(cell, middle), normal)));
    };
    const auto phi = [&](int vertex) { return state.phase.at_vertex(vertex); };
    seen_.cell_size.raise(detail::survey_interface(state.mesh(), phi, include), state.time);
    // False currents stir even an interface at rest, which any step will do for.
    const Vector& now = state.phase.values;
    if (!state.past.empty() && detail::largest_change(now.size(), now.data(), state.past[0].phase.values.data()) < 0.2)
      return;
    speed = detail::max_over_ranks(speed);
    seen_.move.raise(speed * (state.time - seen_.time) / detail::effective_thickness(thickness_, width_), state.time);
  }

  template <int Dim>
  void observe_ends(const State<Dim>& state) {
    const detail::EndSurvey survey = detail::survey_ends(state, inflows_, open_ends_);
    if (pumps_inner_ || survey.highest_phase > -0.8) seen_.inner_at_ends = 1;
    if (pumps_outer_ || survey.lowest_phase < 0.8) seen_.outer_at_ends = 1;
    seen_.washed_out += survey.dissolved_outflow * (state.time - seen_.time);
    seen_.largest_layer = std::max(seen_.largest_layer, survey.layer_area);
  }

  template <int Dim>
  void observe_walls(const State<Dim>& state) {
    if (seen_.unseparated != 0 || seen_.condensate.phase != 0) return;
    seen_.condensate = detail::find_condensate(state, walls_, ends_, 1.5 * width_);
  }

  /// ∫φ counts all of the inner fluid, and the drop's volume only what has not dissolved.
  template <int Dim>
  void observe_volume(const Mesh<Dim>& mesh, double time, const Measures<Dim>& measures) {
    seen_.largest_inner = std::max(seen_.largest_inner, measures.drop_volume);
    seen_.largest_outer = std::max(seen_.largest_outer, seen_.domain - measures.drop_volume);
    seen_.largest_area = std::max(seen_.largest_area, measures.interface_area);
    // While the ends see one fluid alone, all that passes them of the other has dissolved.
    const double gained = (measures.phase_integral - seen_.first_phase) / 2 + seen_.washed_out;
    const double entered = seen_.inner_at_ends * seen_.outer_at_ends * gained;
    const double missing = seen_.first_volume + entered - measures.drop_volume;
    // Where an interface crosses an open end, the two also differ by a part of its layer.
    const double layer = std::abs(entered) > 1e-8 * seen_.domain ? thickness_ * seen_.largest_layer : 0;
    const double held = missing > 0 ? seen_.largest_inner : seen_.largest_outer;
    const double volume = std::max(held, missing > 0 ? entered : -entered);
    // A fluid that is only just flowing in is all layer, and has no volume to lose yet.
    const bool absent = (missing > 0 ? seen_.first_volume : seen_.domain - seen_.first_volume) < 1e-9 * seen_.domain;
    const double droplet = std::pow(2 * width_, Dim + mesh.axisymmetric());
    const double growth = std::abs(entered - std::exchange(seen_.entered, entered));
    const bool arriving = growth * time > 0.05 * std::abs(entered) * (time - seen_.time) || volume < 0.01 * droplet;
    if (absent && arriving && volume < 1.5 * width_ * std::max(seen_.largest_area, seen_.largest_layer) + droplet)
      return;
    if ((absent || seen_.largest_area > 0) && volume > 0) seen_.loss.raise((std::abs(missing) - layer) / volume, time);
  }

  Fluids fluids_;
  detail::FilmWatch films_;
  double thickness_, width_;
  std::string better_model_;
  bool precise_, guaranteed_, pumps_inner_, pumps_outer_;
  std::vector<std::string> inflows_, open_ends_, ends_, walls_;
  Seen seen_{};
};

}  // namespace meniscus
