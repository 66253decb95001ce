/// @file
/// Finds the nearest of some things that are spread over the processes. Only those that lie close enough are asked.
#pragma once

#include <meniscus/core/messages.hpp>
#include <meniscus/mesh/mesh.hpp>

namespace meniscus::detail {

/// A box around some places.
template <int Dim>
struct Extent {
  Point<Dim> low{}, high{};
  bool empty = true;

  void include(const Point<Dim>& x) {
    if (std::exchange(empty, false)) low = high = x;
    for (int i = 0; i < Dim; ++i) low[i] = std::min(low[i], x[i]), high[i] = std::max(high[i], x[i]);
  }

  /// From a place to the nearest periodic copy of the box.
  [[nodiscard]] double distance(const Mesh<Dim>& mesh, const Point<Dim>& x) const {
    if (empty) return infinity();
    Point<Dim> gap = x - 0.5 * (low + high);
    for (int i = 0; i < Dim; ++i) {
      if (mesh.data().periodic[i]) gap[i] = std::remainder(gap[i], mesh.bounds()[1][i] - mesh.bounds()[0][i]);
      gap[i] = std::max(std::abs(gap[i]) - 0.5 * (high[i] - low[i]), 0.0);
    }
    return norm(gap);
  }
};

template <int Dim>
struct Vicinity {
  Point<Dim> x;
  double reach;            // things further away do not count
  Point<Dim> direction{};  // for the use of the caller
};

struct Finding {
  double distance = infinity();
  double value = 0;
};

/// For each vicinity, the nearest find(vicinity) of any process. What that finds must lie within `extent`.
template <int Dim>
std::vector<Finding> find_nearest(const Mesh<Dim>& mesh, const Extent<Dim>& extent,
                                  const std::vector<Vicinity<Dim>>& vicinities,
                                  std::type_identity_t<FunctionRef<Finding(const Vicinity<Dim>&)>> find) {
  std::vector<Finding> findings(vicinities.size());
  if (!extent.empty) std::transform(vicinities.begin(), vicinities.end(), findings.begin(), find);
  if (mesh.communicator() == nullptr) return findings;
  const CommunicatorScope scope(mesh.communicator());
  Extent<Dim> asked;
  double reach = 0;
  for (const auto& vicinity : vicinities) {
    asked.include(vicinity.x);
    reach = std::max(reach, vicinity.reach);
  }
  const std::vector<Extent<Dim>> extents = gathered(std::vector{extent});
  Inquiry<Vicinity<Dim>> inquiry;
  for (int rank = 0; rank < std::ssize(extents); ++rank) {
    const double apart =
        extents[rank].distance(mesh, 0.5 * (asked.low + asked.high)) - norm(asked.high - asked.low) / 2;
    for (std::size_t k = 0; rank != rank_in_scope() && apart <= reach && k < vicinities.size(); ++k) {
      const double gap = extents[rank].distance(mesh, vicinities[k].x);
      if (gap <= vicinities[k].reach && gap < findings[k].distance) inquiry.ask(rank, vicinities[k], k);
    }
  }
  std::move(inquiry).settle(find, [&](std::size_t k, const Finding& finding) {
    if (finding.distance < findings[k].distance) findings[k] = finding;
  });
  return findings;
}

}  // namespace meniscus::detail
