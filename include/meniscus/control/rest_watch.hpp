/// @file
/// Tells when a run has come to rest.
#pragma once

#include <meniscus/control/data_watch.hpp>
#include <meniscus/fem/node_halo.hpp>
#include <meniscus/linalg/dense_kernels.hpp>
#include <meniscus/model/phase_field.hpp>
#include <meniscus/model/records.hpp>

namespace meniscus {

/// The time in which capillarity reshapes an interface of this size, against inertia or against viscosity.
inline double capillary_time(const Fluids& fluids, double length) {
  const double inertial = (fluids.inner.density + fluids.outer.density) * std::pow(length, 3) / fluids.surface_tension;
  return std::max(std::sqrt(inertial),
                  (fluids.inner.viscosity + fluids.outer.viscosity) * length / fluids.surface_tension);
}

/// Show it each state of a run. The run is at rest once all of this has held for the last third of its time, and for
/// two capillary times at least:
/// - the interface has moved by less than about 0.02 ε;
/// - the mean speed has changed by less than 1% of its largest value, so a steady flow counts as rest;
/// - no companion has changed by a thousandth of its range.
///
/// The boundary data and gravity must also stay as they are until the end. It cannot see the data of a Term.
class RestWatch {
 public:
  /// `length` is the size of the drop or the gap, as case_length() gives it. The run would stop at `end` otherwise.
  RestWatch(Problem problem, double length, double end)
      : problem_(std::move(problem)), least_span_(2 * capillary_time(problem_.fluids, length)), end_(end) {
    validate(problem_);
    detail::require_positive(length, "the length of the case");
    detail::require_positive(end, "the end of the run");
  }

  /// Returns whether the run is at rest now.
  template <int Dim>
  bool observe(const State<Dim>& state) {
    const detail::CommunicatorScope scope(state.mesh().communicator());
    is_part_ = state.mesh().part() != nullptr;
    const double speed = mean_speed(state);
    seen_.largest_speed = std::max(seen_.largest_speed, speed);
    const double slow = 1e-2 * (seen_.largest_speed + problem_.interface.thickness / least_span_);
    const bool still = stays(state) && std::abs(speed - seen_.speed) <= slow;
    const bool long_enough = state.time - seen_.since >= std::max(least_span_, state.time / 3);
    const bool rests =
        still && long_enough && detail::DataWatch<Dim>(problem_, state.mesh()).is_steady(seen_.since, end_);
    if (!still || (long_enough && !rests)) start_from(state, speed);
    seen_.at_rest = rests ? 1 : 0;
    return rests;
  }

  /// What the last observe() returned.
  [[nodiscard]] bool at_rest() const { return seen_.at_rest != 0; }
  /// The root of the mean of v² over the nodes, when the fields last changed.
  [[nodiscard]] double speed() const { return seen_.speed; }

  /// All that it has seen, for the Attachments of a checkpoint. On a distributed mesh that lacks the fields, so after
  /// restore() it begins to wait anew.
  [[nodiscard]] std::vector<double> record() const {
    std::vector<double> numbers = detail::numbers_of(seen_);
    if (!is_part_) numbers.insert(numbers.end(), values_.begin(), values_.end());
    return numbers;
  }
  /// Goes on from a record().
  void restore(const std::vector<double>& record) {
    constexpr std::ptrdiff_t head = sizeof(Seen) / sizeof(double);
    seen_ = detail::record_of<Seen>(record);
    values_.assign(record.begin() + std::min(head, std::ssize(record)), record.end());
  }

 private:
  struct Seen {
    double since = 0, speed = 0, largest_speed = 0, at_rest = 0;
  };

  template <int Dim>
  static double mean_speed(const State<Dim>& state) {
    Vec<double, 2> sums{};
    for (int node = 0; const double share : detail::node_shares<2>(state.mesh())) {
      const Point<Dim> v = state.velocity.at_node(node++);
      sums += share * Vec<double, 2>{dot(v, v), 1};
    }
    sums = detail::sum_over_ranks(sums);
    return std::sqrt(sums[0] / sums[1]);
  }

  /// On another mesh the values differ in their number or their order.
  template <int Dim>
  [[nodiscard]] bool stays(const State<Dim>& state) const {
    const auto size = state.phase.values.size();
    if (detail::on_any_rank(values_.size() != size * (1 + state.companions.size()))) return false;
    const double* then = values_.data();
    const auto change = [&](const Vector& now) {
      return detail::largest_change(size, now.data(), std::exchange(then, then + size));
    };
    const double steepest = std::sqrt(2 * problem_.interface.potential.whole()(0.0));  // ε|∇φ|
    bool same = change(state.phase.values) <= 0.02 * steepest;
    for (const auto& entry : state.companions) {
      const auto [low, high] = value_range(entry.second);
      same = same && change(entry.second.values) <= 1e-3 * (high - low + 0.1 * std::max(-low, high));
    }
    return same;
  }

  template <int Dim>
  void start_from(const State<Dim>& state, double speed) {
    seen_.since = state.time;
    seen_.speed = speed;
    values_.assign(state.phase.values.begin(), state.phase.values.end());
    for (const auto& entry : state.companions)
      values_.insert(values_.end(), entry.second.values.begin(), entry.second.values.end());
  }

  Problem problem_;
  double least_span_, end_;
  Seen seen_;
  bool is_part_ = false;
  std::vector<double> values_;  // of φ and then of the companions, at the time `since`
};

}  // namespace meniscus
