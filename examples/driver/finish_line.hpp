// Whether a run that goes on until rest or equilibrium has got there.
#pragma once

#include <meniscus/control/settling.hpp>

#include "input/case.hpp"

namespace driver {

template <int Dim>
class FinishLine {
 public:
  explicit FinishLine(const Case& spec) {
    if (spec.until == Until::rest) rest_.emplace(spec.problem, spec.size, spec.end);
    if (spec.until == Until::equilibrium) settling_.emplace(spec.problem, spec.size);
  }

  /// Throws NoEquilibrium.
  void observe(const meniscus::State<Dim>& state) {
    if (rest_) rest_->observe(state);
    if (settling_) settling_->observe(state);
  }
  [[nodiscard]] bool reached() const { return rest_ ? rest_->at_rest() : settling_ && settling_->rest.at_rest(); }

  /// For a checkpoint.
  struct Record {
    std::vector<double> rest{}, escape{};
  };
  [[nodiscard]] Record record() const {
    if (settling_) return {settling_->rest.record(), settling_->escape.record()};
    return rest_ ? Record{rest_->record()} : Record{};
  }
  void restore(const Record& record) {
    if (rest_) rest_->restore(record.rest);
    if (!settling_) return;
    settling_->rest.restore(record.rest);
    settling_->escape.restore(record.escape);
  }

 private:
  std::optional<meniscus::RestWatch> rest_;
  std::optional<meniscus::detail::SettlingWatch<Dim>> settling_;
};

}  // namespace driver
