/// @file
/// Carries fields between two meshes that stem from the same coarse one.
#pragma once

#include <algorithm>
#include <cstdint>
#include <meniscus/fem/field.hpp>
#include <meniscus/fem/node_halo.hpp>
#include <meniscus/mesh/refinement.hpp>
#include <vector>

namespace meniscus {

/// The way from one RefinedMesh to another. Where the second is at least as fine, a field stays the same function.
/// Beside a round solid, whose facets move as they are refined, the values move with them. Between the parts of two
/// distributed meshes all processes make each call, and the values travel to the new owners of their cells.
template <int Dim>
class Transfer {
 public:
  /// Both must stem from the same coarse mesh.
  Transfer(const RefinedMesh<Dim>& from, const RefinedMesh<Dim>& to) : from_(from), to_(to) {
    detail::require(detail::alike(from.coarse(), to.coarse()), "a transfer needs two refinements of one coarse mesh");
    detail::require(from.mesh().communicator() == to.mesh().communicator(),
                    "a transfer needs two whole meshes, or two that the same processes share");
    const detail::CommunicatorScope scope(to.mesh().communicator());
    routes_ = routes();
    sources_ = sent<Source>([&](int cell) { return Source{from.keys()[cell], from.straight_corners(cell)}; });
    std::vector<int> order(sources_.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](int a, int b) { return sources_[a].key < sources_[b].key; });
    // Both lists follow the same walk, so a large cell is met together with just the small ones that fill it.
    auto first = order.begin();
    for (int target = 0; target < to.mesh().cell_count(); ++target) {
      const detail::CellKey& key = to.keys()[target];
      while (sources_[*first].key.end() <= key.start()) ++first;
      for (auto source = first; source != order.end() && sources_[*source].key.start() < key.end(); ++source) {
        overlaps_.push_back({*source, target, static_cast<int>(key.generation - sources_[*source].key.generation)});
      }
    }
  }

  /// The field on the second mesh that has the same values at its nodes.
  template <int Degree, int Components, class E>
  [[nodiscard]] Field<Dim, Degree, Components, E> interpolate(const Field<Dim, Degree, Components, E>& field) const {
    detail::require(detail::alike(field.mesh(), from_.mesh()),
                    "the field does not live on the mesh that the transfer is from");
    Field<Dim, Degree, Components, E> result(to_.mesh());
    const auto& space = result.space();
    const auto values = values_of_sources(field);
    for (const Overlap& overlap : overlaps_) {
      if (overlap.gain == 0) continue;
      const auto corners = corners_in_source(overlap);
      for (int i = 0; i < detail::node_count_of<E>; ++i) {
        std::array<double, Dim + 1> lambda{};
        for (int k = 0; k <= Dim; ++k) {
          for (int j = 0; j <= Dim; ++j) lambda[j] += E::nodes[i][k] * corners[k][j];
        }
        if (overlap.gain < 0 && *std::min_element(lambda.begin(), lambda.end()) < -detail::node_tolerance) continue;
        typename Field<Dim, Degree, Components, E>::Value value{};
        for (int k = 0; const double basis : E::values(lambda)) value += basis * values[overlap.source][k++];
        result.set_node(space.node(overlap.target, i), value);
      }
    }
    // These come last, so that a cell that both meshes have keeps its values bit for bit.
    for (const Overlap& overlap : overlaps_) {
      for (int i = 0; overlap.gain == 0 && i < detail::node_count_of<E>; ++i) {
        result.set_node(space.node(overlap.target, i), values[overlap.source][i]);
      }
    }
    if constexpr (std::same_as<E, Lagrange<Dim, Degree>>) {
      detail::halo_of<Degree>(to_.mesh()).agree(result.values.data(), Components);
    }
    return result;
  }

  /// Like interpolate(), but it keeps the integral, apart from the slivers by which a round solid changes. What a
  /// coarsened cell loses goes back to its own vertices.
  [[nodiscard]] ScalarField<Dim, 1> conserve(const ScalarField<Dim, 1>& field) const {
    ScalarField<Dim, 1> result = interpolate(field);
    const auto values = values_of_sources(field);
    std::vector<double> old_integrals(to_.mesh().cell_count());
    std::vector<char> coarsened(to_.mesh().cell_count());
    for (const Overlap& overlap : overlaps_) {
      if (overlap.gain >= 0) continue;
      old_integrals[overlap.target] += dot(basis_integrals(sources_[overlap.source].corners), values[overlap.source]);
      coarsened[overlap.target] = 1;
    }
    Vector masses = Vector::Zero(result.values.size()), losses = masses;
    for (int cell = 0; cell < to_.mesh().cell_count(); ++cell) {
      const auto weights = basis_integrals(to_.straight_corners(cell));
      const double loss = coarsened[cell] != 0 ? old_integrals[cell] - dot(weights, values_in(result, cell)) : 0;
      for (int i = 0; i <= Dim; ++i) {
        masses[result.space().node(cell, i)] += weights[i];
        losses[result.space().node(cell, i)] += loss / (Dim + 1);
      }
    }
    for (Vector* sums : {&masses, &losses}) detail::halo_of<1>(to_.mesh()).add_up(sums->data());
    result.values += losses.cwiseQuotient(masses);
    return result;
  }

 private:
  // A cell of the first mesh that overlaps one that this process owns of the second.
  struct Source {
    detail::CellKey key;
    detail::Corners<Dim> corners;  // straight
  };
  struct Overlap {
    int source, target;
    int gain;  // by how many generations the target is finer
  };

  // For each process, the cells of this one that it needs.
  [[nodiscard]] detail::Parcels<int> routes() const {
    detail::Parcels<int> cells;
    for (int cell = 0; cell < from_.mesh().cell_count(); ++cell) {
      if (to_.mesh().part() == nullptr) {
        cells[0].push_back(cell);
        continue;
      }
      const auto& runs = to_.mesh().part()->runs;
      const detail::CellKey& key = from_.keys()[cell];
      const auto has_begun = [&](const auto& run) { return run.first.start() <= key.start(); };
      auto run = std::partition_point(runs.begin(), runs.end(), has_begun) - 1;
      for (; run != runs.end() && run->first.start() < key.end(); ++run) {
        if (cells[run->owner].empty() || cells[run->owner].back() != cell) cells[run->owner].push_back(cell);
      }
    }
    return cells;
  }

  // For each source, what its owner says of it.
  template <class Item, class Describe>
  [[nodiscard]] std::vector<Item> sent(const Describe& describe) const {
    const detail::CommunicatorScope scope(to_.mesh().communicator());
    detail::Parcels<Item> items;
    for (std::size_t rank = 0; rank < routes_.size(); ++rank) {
      items[rank].reserve(routes_[rank].size());
      for (const int cell : routes_[rank]) items[rank].push_back(describe(cell));
    }
    return detail::exchanged(std::move(items)).joined();
  }

  template <class F>
  [[nodiscard]] auto values_of_sources(const F& field) const {
    return sent<decltype(values_in(field, 0))>([&](int cell) { return values_in(field, cell); });
  }

  // The barycentric coordinates of the target's corners. They are binary fractions, so rounding removes the error of a
  // mesh far from the origin.
  [[nodiscard]] Mat<double, Dim + 1> corners_in_source(const Overlap& overlap) const {
    const auto outer = sources_[overlap.source].corners, corners = to_.straight_corners(overlap.target);
    const detail::SimplexGeometry<Dim> geometry(outer);
    Mat<double, Dim + 1> lambda{};
    for (int k = 0; k <= Dim; ++k) {
      for (int j = 0; j <= Dim; ++j) {
        lambda[k][j] = std::rint(0x1p24 * (1 + dot(geometry.gradients[j], corners[k] - outer[j]))) / 0x1p24;
      }
    }
    return lambda;
  }

  // Without the factor 2π of an axisymmetric mesh.
  [[nodiscard]] Vec<double, Dim + 1> basis_integrals(const detail::Corners<Dim>& x) const {
    const double volume = detail::SimplexGeometry<Dim>(x).volume();
    Vec<double, Dim + 1> integrals;
    for (int i = 0; i <= Dim; ++i) {
      integrals[i] =
          volume * (to_.mesh().axisymmetric() ? (x[i][0] + x[0][0] + x[1][0] + x[2][0]) / 12 : 1.0 / (Dim + 1));
    }
    return integrals;
  }

  template <class F>
  static auto values_in(const F& field, int cell) {
    constexpr int count = detail::node_count_of<typename F::SpaceType::Element>;
    Vec<typename F::Value, count> values;
    for (int i = 0; i < count; ++i) values[i] = field.at_node(field.space().node(cell, i));
    return values;
  }

  RefinedMesh<Dim> from_, to_;
  std::vector<std::vector<int>> routes_;
  std::vector<Source> sources_;
  std::vector<Overlap> overlaps_;
};

}  // namespace meniscus
