/// @file
/// Tells when a drop that should settle slides, drips or runs out instead.
#pragma once

#include <meniscus/measure/drops.hpp>
#include <meniscus/model/problem.hpp>
#include <meniscus/model/records.hpp>

namespace meniscus {

/// The fluids find no rest where they are. The message says what they do instead.
struct NoEquilibrium : Error {
  using Error::Error;
};

namespace detail {

/// How many connected parts of some size the region with sign · φ > 0 has.
template <int Dim>
int count_drops(const ScalarField<Dim, 1>& phase, double sign) {
  const Regions regions(phase, sign);
  std::vector<double> members(regions.count);
  const std::vector<double> shares = node_shares<1>(phase.mesh());
  for (int node = 0; node < phase.values.size(); ++node) {
    if (sign * phase.values[node] > 0.8) members[regions.of_node[node]] += shares[node];
  }
  sum_each_over_ranks(members);
  return static_cast<int>(
      std::count_if(members.begin(), members.end(), [](double count) { return count > 4 * Dim + 0.5; }));
}

/// The drop is the fluid of which there is less at the start.
template <int Dim>
class EscapeWatch {
 public:
  explicit EscapeWatch(Problem problem) : problem_(std::move(problem)) {}

  /// Throws NoEquilibrium.
  void observe(const State<Dim>& state) {
    const Mesh<Dim>& mesh = state.mesh();
    const CommunicatorScope scope(mesh.communicator());
    const Measures<Dim> measures = measure(state);
    const bool first = contacts_.empty();
    if (first) seen_.sign = measures.phase_integral > 0 ? -1 : 1;
    const std::vector<double> before = std::exchange(contacts_, contacts_of(state));
    const Seen earlier = seen_;
    seen_.drops = count_drops(state.phase, seen_.sign);
    for (int i = 0; i < Dim; ++i) seen_.centroid[i] = measures.drop_centroid[i];
    if (first) return;

    judge_contacts(mesh, before);
    if (norm(pull()) > 0 && earlier.drops > 0 && seen_.drops > earlier.drops) refuse("the drop drips or breaks up");
    for (int i = 0; i < Dim; ++i) {
      const double period = mesh.bounds()[1][i] - mesh.bounds()[0][i], move = seen_.centroid[i] - earlier.centroid[i];
      if (mesh.data().periodic[i] && is_finite(move)) seen_.travel[i] += std::remainder(move, period);
      if (std::abs(seen_.travel[i]) > period) refuse(fmt::format("the drop slides on for ever along {}", "xyz"[i]));
    }
  }

  [[nodiscard]] std::vector<double> record() const {
    std::vector<double> numbers = numbers_of(seen_);
    numbers.insert(numbers.end(), contacts_.begin(), contacts_.end());
    return numbers;
  }
  void restore(const std::vector<double>& record) {
    constexpr std::ptrdiff_t head = sizeof(Seen) / sizeof(double);
    seen_ = record_of<Seen>(record);
    contacts_.assign(record.begin() + std::min(head, std::ssize(record)), record.end());
  }

  [[noreturn]] static void refuse(const std::string& what) { throw NoEquilibrium("there is no equilibrium: " + what); }

 private:
  struct Seen {
    double sign = 1, drops = 0;
    std::array<double, 3> centroid{}, travel{};
  };
  /// For each boundary, whether the drop touches it, whether it leans on it, and whether the other fluid touches it.
  enum Contact { touches, leans, other, contact_count };

  /// The weight of the drop, less its buoyancy, for each volume.
  [[nodiscard]] Point<Dim> pull() const {
    return seen_.sign * (problem_.fluids.inner.density - problem_.fluids.outer.density) *
           resized<Dim>(problem_.fluids.gravity);
  }

  [[nodiscard]] std::vector<double> contacts_of(const State<Dim>& state) const {
    std::vector<double> contacts;
    for (const auto& boundary : state.mesh().boundaries()) {
      std::array<double, contact_count> found{};
      for (const Facet facet : boundary.second) {
        const auto phi = corner_values(state.phase, facet.cell);
        for (int i = 0; i <= Dim; ++i) {
          if (i == facet.side) continue;
          found[seen_.sign * phi[i] > 0 ? touches : other] = 1;
          if (seen_.sign * phi[i] <= 0 || found[leans] != 0) continue;
          const Point<Dim> normal = SimplexGeometry<Dim>(state.mesh().corners(facet.cell)).outward_normal(facet.side);
          found[leans] = dot(normal, pull()) > 1e-3 * norm(pull()) ? 1 : 0;
        }
      }
      contacts.insert(contacts.end(), found.begin(), found.end());
    }
    max_each_over_ranks(contacts);
    return contacts;
  }

  void judge_contacts(const Mesh<Dim>& mesh, const std::vector<double>& before) const {
    require(before.size() == contacts_.size(), "the record of a settling run belongs to other boundaries");
    std::optional<std::string> held_by, stopped_by;
    bool holds_on = false;
    for (std::size_t k = 0; const auto& boundary : mesh.boundaries()) {
      const Boundary& kind = problem_.boundaries.at(boundary.first);
      const auto arrives = [&](Contact contact) { return contacts_[k + contact] > before[k + contact]; };
      if (std::holds_alternative<Open>(kind) && (arrives(touches) || arrives(other)))
        refuse(fmt::format("the interface runs out through `{}`", boundary.first));
      if (is_solid(kind) && before[k + touches] != 0) held_by = boundary.first;
      holds_on = holds_on || (is_solid(kind) && contacts_[k + touches] != 0);
      if (arrives(touches) && arrives(leans)) stopped_by = boundary.first;
      k += contact_count;
    }
    if (held_by && stopped_by)
      refuse(fmt::format("the drop slides or drips from `{}` until it meets `{}`", *held_by, *stopped_by));
    if (held_by && !holds_on && norm(pull()) > 0) refuse(fmt::format("the drop lets go of `{}`", *held_by));
  }

  Problem problem_;
  Seen seen_;
  std::vector<double> contacts_;
};

}  // namespace detail
}  // namespace meniscus
