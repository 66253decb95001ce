// A curve of any length, thinned to what a chart can show.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string>
#include <vector>

#include "packed.hpp"

namespace driver {

/// Keeps the first and the last point, and the lowest, the highest and a NaN of each run of points. So no spike and no
/// gap is lost.
class Trace {
 public:
  void add(double time, double value) {
    const Sample sample{time, std::isfinite(value) ? value : std::numeric_limits<double>::quiet_NaN()};
    if (count_ == 0) first_ = sample;
    last_ = sample;
    if (count_++ % stride_ != 0) return runs_.back().join({sample, sample, sample});
    if (runs_.size() == most_runs) {
      for (std::size_t i = 0; i < most_runs / 2; ++i) {
        runs_[2 * i].join(runs_[2 * i + 1]);
        runs_[i] = runs_[2 * i];
      }
      runs_.resize(most_runs / 2);
      stride_ *= 2;
    }
    runs_.push_back({sample, sample, sample});
  }

  [[nodiscard]] long count() const { return count_; }

  [[nodiscard]] std::string text() const { return packed(samples()); }

  /// The times and the values in turn. NaN marks a gap.
  [[nodiscard]] std::vector<double> samples() const {
    if (count_ == 0) return {};
    std::vector<double> numbers{first_.time, first_.value};
    const auto put = [&](const Sample& sample) {
      if (sample.time > numbers.end()[-2]) numbers.insert(numbers.end(), {sample.time, sample.value});
    };
    for (const Run& run : runs_) {
      std::array kept{run.low, run.high, std::isnan(run.gap.value) ? run.gap : run.low};
      std::stable_sort(kept.begin(), kept.end(), [](const Sample& a, const Sample& b) { return a.time < b.time; });
      for (const Sample& sample : kept) put(sample);
    }
    put(last_);
    return numbers;
  }

 private:
  static constexpr std::size_t most_runs = 400;
  struct Sample {
    double time = 0, value = 0;
  };
  struct Run {
    Sample low, high, gap;

    void join(const Run& other) {
      if (std::isnan(low.value) || other.low.value < low.value) low = other.low;
      if (std::isnan(high.value) || other.high.value > high.value) high = other.high;
      if (!std::isnan(gap.value)) gap = other.gap;
    }
  };

  std::vector<Run> runs_;
  Sample first_, last_;
  long count_ = 0, stride_ = 1;
};

}  // namespace driver
