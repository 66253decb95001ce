/// @file
/// Finds the places where a formula may do something sudden, however narrow they are.
///
/// A narrow feature at φ = c needs a comparison that turns there, or a sum that passes through zero there, as φ − c
/// does in exp(−((φ − c)/w)²). So the formula runs on a number type that records those signs, and bisection finds where
/// the record changes. No grid would find a feature that lies between its points.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <meniscus/core/dual.hpp>
#include <vector>

namespace meniscus::detail {

/// A double that hashes the signs of its sums and comparisons into `record`.
struct Probe {
  using IsScalar = void;
  static inline thread_local std::uint64_t record = 0;
  double number;

  Probe(double value = 0) : number(value) {}

  static bool note(bool sign) {
    record = (record + (sign ? 1 : 2)) * 0x9e3779b97f4a7c15U;
    record ^= record >> 32U;
    return sign;
  }
  /// A result that is mere round-off has no sign worth noting.
  static Probe noted(double result, double terms) {
    note(result < -1e-14 * terms);
    return result;
  }

  friend Probe operator+(Probe a, Probe b) { return noted(a.number + b.number, abs(a.number) + abs(b.number)); }
  friend Probe operator-(Probe a, Probe b) { return a + -b; }
  friend Probe operator-(Probe a) { return -a.number; }
  friend Probe operator*(Probe a, Probe b) { return a.number * b.number; }
  friend Probe operator/(Probe a, Probe b) { return a.number / b.number; }
  friend bool operator<(Probe a, Probe b) { return note(a.number < b.number); }
  friend bool operator<=(Probe a, Probe b) { return note(a.number <= b.number); }
  friend bool operator>(Probe a, Probe b) { return b < a; }
  friend bool operator>=(Probe a, Probe b) { return b <= a; }
  friend bool operator==(Probe a, Probe b) { return !note(a.number < b.number) && a.number == b.number; }
  friend Probe select(bool condition, Probe a, Probe b) { return condition ? a : b; }
  friend Probe pow(Probe a, double power) { return std::pow(a.number, power); }
  friend Probe pow(Probe a, Probe power) { return std::pow(a.number, power.number); }

#define MENISCUS_PROBED(name) \
  friend Probe name(Probe a) { return noted(std::name(a.number), 0); }
  // clang-format off
  MENISCUS_PROBED(sqrt) MENISCUS_PROBED(cbrt) MENISCUS_PROBED(exp) MENISCUS_PROBED(expm1) MENISCUS_PROBED(log)
  MENISCUS_PROBED(log1p) MENISCUS_PROBED(sin) MENISCUS_PROBED(cos) MENISCUS_PROBED(tan) MENISCUS_PROBED(asin)
  MENISCUS_PROBED(acos) MENISCUS_PROBED(atan) MENISCUS_PROBED(sinh) MENISCUS_PROBED(cosh) MENISCUS_PROBED(tanh)
  MENISCUS_PROBED(atanh) MENISCUS_PROBED(erf)
  // clang-format on
#undef MENISCUS_PROBED
};

/// The record of a formula at φ.
using Signature = std::function<std::uint64_t(double)>;

template <class F>
Signature signature_of(const F& function) {
  return [function](double phi) -> std::uint64_t {
    Probe::record = 1;
    try {
      static_cast<void>(function(Dual<Probe>(phi, 1.0)));
    } catch (...) {
      return 0;
    }
    return Probe::record;
  };
}

template <class = void>
std::vector<double> even_points(double from, double to, int cells) {
  std::vector<double> points(cells + 1);
  for (int i = 0; i <= cells; ++i) points[i] = from + (to - from) * i / cells;
  return points;
}

/// The first numbers after each change of the signature, ascending.
template <class = void>
std::vector<double> find_landmarks(const Signature& signature, double from, double to) {
  struct Mark {
    double phi;
    std::uint64_t record;
  };
  std::vector<double> landmarks;
  Mark left{from, signature(from)};
  for (const double end : even_points(from, to, 96)) {
    std::vector<Mark> pending{{end, signature(end)}};
    // The limit stops a signature that changes everywhere.
    for (int spare = 2000; !pending.empty(); --spare) {
      const Mark right = pending.back();
      const double middle = (left.phi + right.phi) / 2;
      const bool changes = left.record != right.record;
      if (changes && spare > 0 && middle > left.phi + 1e-18 && middle < right.phi) {
        pending.push_back({middle, signature(middle)});
      } else {
        if (changes) landmarks.push_back(right.phi);
        left = right;
        pending.pop_back();
      }
    }
  }
  return landmarks;
}

/// An even grid with more points around each landmark, at distances that shrink geometrically by `ratio`.
template <class = void>
std::vector<double> telling_points(const Signature& signature, double from, double to, int cells, double ratio) {
  std::vector<double> points = even_points(from, to, cells), landmarks = find_landmarks(signature, from, to);
  // A formula can be sudden at 0 with no sum, as exp(−φ²/w²) is.
  if (from < 0 && to > 0) landmarks.insert(std::lower_bound(landmarks.begin(), landmarks.end(), 0.0), 0.0);
  // Thousands of landmarks share about 20,000 points.
  ratio = std::max(ratio, exp(double(landmarks.size()) / 450));
  for (std::size_t i = 0; i < landmarks.size(); ++i) {
    const double at = landmarks[i], reach = 4 * (to - from) / cells;
    const double left = std::min(reach, i > 0 ? (at - landmarks[i - 1]) / 2 : at - from);
    const double right = std::min(reach, i + 1 < landmarks.size() ? (landmarks[i + 1] - at) / 2 : to - at);
    points.push_back(at);
    for (double distance : {-left, right}) {
      for (; abs(distance) > 1e-13; distance /= ratio) points.push_back(at + distance);
    }
  }
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

}  // namespace meniscus::detail
