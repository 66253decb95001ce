/// @file
/// Follows each drop from step to step.
#pragma once

#include <meniscus/measure/drops.hpp>
#include <meniscus/mesh/cell_finder.hpp>
#include <meniscus/model/records.hpp>

namespace meniscus {

/// Gives each drop a number that it keeps while it lasts, on any sequence of meshes. No number is used twice.
///
/// When drops merge or split, the largest part keeps the number, and the others lose theirs or get new ones. But a part
/// that is fed through an inflow or an open end goes first, so each drop that a nozzle sheds has a number of its own.
template <int Dim>
class DropTracker {
 public:
  /// Measures the drops of the next level, in the order of their numbers. Call it after every step.
  std::vector<DropMeasures<Dim>> observe(const Problem& problem, const Level<Dim>& level) {
    const detail::CommunicatorScope scope(level.mesh().communicator());
    detail::DropSurvey<Dim> survey(problem, level);
    for (auto& drop : survey.drops) drop.number = -1;
    std::vector<char> passed_on(known_.size());
    for (const Kinship& kin : kinships(survey, level)) {
      if (survey.drops[kin.child].number >= 0 || std::exchange(passed_on[kin.parent], 1) != 0) continue;
      survey.drops[kin.child].number = static_cast<long>(known_[kin.parent].number);
    }
    for (const int drop : survey.in_order(level.mesh())) {
      if (survey.drops[drop].number < 0) survey.drops[drop].number = next_++;
    }
    remember(survey, level);
    std::sort(survey.drops.begin(), survey.drops.end(),
              [](const auto& a, const auto& b) { return a.number < b.number; });
    return std::move(survey.drops);
  }

  /// All that it remembers, for a checkpoint.
  [[nodiscard]] std::vector<double> record() const {
    std::vector<double> numbers{static_cast<double>(next_), time_};
    for (const Known& drop : known_) {
      const std::vector<double> more = detail::numbers_of(drop);
      numbers.insert(numbers.end(), more.begin(), more.end());
    }
    return numbers;
  }

  /// Goes on from a record(). An empty one starts afresh.
  void restore(const std::vector<double>& record) {
    constexpr std::size_t size = sizeof(Known) / sizeof(double);
    const auto is_count = [](double value) { return detail::is_at_most(0, value) && value < 1e15; };
    *this = {};
    if (record.empty()) return;
    detail::require(record.size() % size == 2 && is_count(record[0]), "the record of the drops is damaged");
    next_ = static_cast<long>(record[0]);
    time_ = record[1];
    for (auto first = record.begin() + 2; first != record.end(); first += size) {
      known_.push_back(detail::record_of<Known>({first, first + size}));
      detail::require(is_count(known_.back().number), "the record of the drops is damaged");
    }
  }

 private:
  static constexpr int tracer_count = 24;

  // A point of the fluid, which stands for an equal share of its drop.
  struct Tracer {
    std::array<double, Dim> x{}, velocity{};
  };
  struct Known {
    double number = 0, volume = 0, fed = 0;
    std::array<Tracer, tracer_count> tracers{};
  };
  struct Kinship {
    bool both_fed;
    double shared, child_volume;
    int parent, child;
  };

  /// The closest first.
  [[nodiscard]] std::vector<Kinship> kinships(const detail::DropSurvey<Dim>& survey, const Level<Dim>& level) const {
    // For each tracer, the drop to which it has moved, or else the one at its old place.
    std::vector<double> found(known_.size() * tracer_count, -1);
    for (const double lapse : {level.time - time_, 0.0}) {
      for (std::size_t k = 0; k < found.size(); ++k) {
        if (found[k] >= 0) continue;
        const Tracer& tracer = known_[k / tracer_count].tracers[k % tracer_count];
        Point<Dim> x;
        for (int i = 0; i < Dim; ++i) x[i] = tracer.x[i] + lapse * tracer.velocity[i];
        const auto place = detail::find_cell(level.mesh(), detail::wrapped(level.mesh(), x));
        if (place) found[k] = survey.regions.of_cell[place->cell];
      }
      detail::max_each_over_ranks(found);
    }
    std::vector<Kinship> all;
    for (int parent = 0; parent < std::ssize(known_); ++parent) {
      const Known& known = known_[parent];
      std::map<int, int> hits;
      for (const double child : std::span(found).subspan(std::size_t{tracer_count} * parent, tracer_count)) {
        if (child >= 0) ++hits[static_cast<int>(child)];
      }
      for (const auto& [child, count] : hits) {
        const double volume = survey.drops[child].volume;
        all.push_back({known.fed != 0 && survey.feeds.contains(child),
                       std::min(known.volume * count / tracer_count, volume), volume, parent, child});
      }
    }
    std::stable_sort(all.begin(), all.end(), [](const Kinship& a, const Kinship& b) {
      return std::tie(a.both_fed, a.shared, a.child_volume) > std::tie(b.both_fed, b.shared, b.child_volume);
    });
    return all;
  }

  void remember(const detail::DropSurvey<Dim>& survey, const Level<Dim>& level) {
    const Mesh<Dim>& mesh = level.mesh();
    time_ = level.time;
    known_.assign(survey.drops.size(), {});
    std::array<double, Dim + 1> middle;
    middle.fill(1.0 / (Dim + 1));
    const auto tracer_in = [&](int cell) {
      return Tracer{std::to_array(detail::centre_of(mesh.data(), mesh.cells()[cell]).entries),
                    std::to_array(level.velocity.in_cell(cell, middle).entries)};
    };
    // The tracers lie evenly along the cells of the first process, then those of the second, and so on.
    const auto tracers_within = [&](int drop, double volume) {
      const double whole = survey.drops[drop].volume;
      return whole > 0 ? std::min(static_cast<int>(std::lround(volume / whole * tracer_count)), tracer_count) : 0;
    };
    std::vector<double> passed = volumes_on_lower_ranks(survey);
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      const int drop = survey.regions.of_cell[cell];
      if (drop < 0) continue;
      const int first = tracers_within(drop, passed[drop]);
      const int last = tracers_within(drop, passed[drop] += survey.cell_volumes[cell]);
      for (int k = first; k < last; ++k) known_[drop].tracers[k] = tracer_in(cell);
    }
    // What stays in a nozzle may be too little to hold a tracer, so one of them moves there.
    for (const auto& [drop, cell] : survey.feeds)
      known_[drop].tracers[0] = cell >= 0 ? Tracer{tracer_in(cell).x, {}} : Tracer{};
    detail::sum_each_over_ranks(known_);
    for (int drop = 0; drop < std::ssize(known_); ++drop) {
      known_[drop].number = static_cast<double>(survey.drops[drop].number);
      known_[drop].volume = survey.drops[drop].volume;
      known_[drop].fed = survey.feeds.contains(drop) ? 1 : 0;
    }
  }

  static std::vector<double> volumes_on_lower_ranks(const detail::DropSurvey<Dim>& survey) {
    std::vector<double> own(survey.drops.size()), lower(own.size());
    if (detail::ranks_in_scope() == 1) return lower;
    for (std::size_t cell = 0; cell < survey.cell_volumes.size(); ++cell) {
      if (const int drop = survey.regions.of_cell[cell]; drop >= 0) own[drop] += survey.cell_volumes[cell];
    }
    const std::vector<double> all = detail::gathered(own);
    for (std::size_t k = 0; k < own.size() * detail::rank_in_scope(); ++k) lower[k % own.size()] += all[k];
    return lower;
  }

  long next_ = 0;
  double time_ = 0;
  std::vector<Known> known_;
};

}  // namespace meniscus
