/// @file
/// Shares out among the boundaries the forces that the weak form finds at the nodes.
#pragma once

#include <meniscus/fem/connected_pieces.hpp>
#include <meniscus/measure/bulk.hpp>
#include <meniscus/mesh/distance.hpp>

namespace meniscus::detail {

/// How readily a facet takes a force along each axis. One that bears no shear takes only what is normal to it.
template <int Dim>
Point<Dim> bearing(const Point<Dim>& normal, bool shears) {
  Point<Dim> parts;
  for (int i = 0; i < Dim; ++i) parts[i] = shears ? 1 : normal[i] * normal[i];
  return parts;
}

/// The P2 nodes of the boundaries. Use it as `mesh.cached<OuterNodes<Dim>>()`.
template <int Dim>
class OuterNodes {
 public:
  explicit OuterNodes(const Mesh<Dim>& mesh) {
    const ScalarSpace<Dim, 2> space(mesh);
    std::vector<char> is_outer(space.size());
    for (int boundary = 0; const auto& entry : mesh.cover().boundaries()) {
      for_facet_nodes(space, entry.second, [&](int node, const Facet& facet, int /*place*/) {
        claims_.push_back(
            {node, boundary, SimplexGeometry<Dim>(mesh.cover().corners(facet.cell)).outward_normal(facet.side)});
        is_outer[node] = 1;
      });
      ++boundary;
    }
    std::stable_sort(claims_.begin(), claims_.end(), [](const Claim& a, const Claim& b) { return a.node < b.node; });
    for (const Group& group : mesh.template cached<Groups<Dim>>().cells) {
      char& touches = touching_.emplace_back();
      for (const int cell : group.cells) {
        for (int i = 0; i <= Dim; ++i) touches |= is_outer[space.node(cell, i)];
      }
    }
  }

  [[nodiscard]] bool is_touched_by(const Group& cells) const { return touching_[cells.index] != 0; }

  /// Gives the force at each node to the facets that meet there. `kinds` has an entry for each boundary.
  void share(const VectorField<Dim, 2>& nodal, const std::vector<const Boundary*>& kinds,
             std::vector<Point<Dim>>& forces) const {
    const auto weight = [&](const Claim& claim) {
      return bearing(claim.normal, !std::holds_alternative<FreeSlip>(*kinds[claim.boundary]));
    };
    for (auto first = claims_.begin(), last = first; first != claims_.end();) {
      Point<Dim> total{};
      for (; last != claims_.end() && last->node == first->node; ++last) total += weight(*last);
      for (; first != last; ++first) {
        for (int i = 0; i < Dim; ++i)
          forces[first->boundary][i] += nodal.at_node(first->node)[i] * weight(*first)[i] / (total[i] + 1e-12);
      }
    }
  }

 private:
  struct Claim {
    int node, boundary;
    Point<Dim> normal;
  };
  std::vector<Claim> claims_;
  std::vector<char> touching_;
};

/// The connected pieces of the interface that touch a boundary, and where they do.
template <int Dim>
class AttachedInterfaces {
 public:
  AttachedInterfaces(const Problem& problem, const ScalarField<Dim, 1>& phase, const Bulk<Dim>& bulk)
      : space_(phase.space()), thickness_(problem.interface.thickness) {
    ConnectedPieces pieces(space_, [&](int cell, int /*node*/) { return bulk.is_steep(cell); });
    std::vector<Foot> feet;
    for (int boundary = 0; const auto& [name, facets] : phase.mesh().boundaries()) {
      for (const Facet facet : facets) {
        if (!bulk.is_steep(facet.cell)) continue;
        add(feet, phase, facet, is_solid(problem.boundaries.at(name)),
            {pieces.of_node[space_.node(facet.cell, 0)], boundary});
      }
      ++boundary;
    }
    feet = gathered(std::move(feet));
    const auto key = [](const Foot& foot) { return std::pair(foot.place, std::to_array(foot.x.entries)); };
    std::sort(feet.begin(), feet.end(), [&](const Foot& a, const Foot& b) { return key(a) < key(b); });
    std::vector<int> attached(pieces.count, -1);
    for (const Foot& foot : feet) {
      const auto [piece, boundary] = foot.place;
      if (attached[piece] < 0) attached[piece] = static_cast<int>(contacts_.size()), contacts_.emplace_back();
      if (contacts_.back().empty() || contacts_.back().back().boundary != boundary)
        contacts_.back().push_back({boundary, {}});
      contacts_.back().back().feet.push_back(foot);
    }
    piece_ = std::move(pieces.of_node);
    for (int& piece : piece_) piece = piece >= 0 ? attached[piece] : -1;
    for (auto& piece : contacts_) {
      for (Contact& contact : piece) thin_out(contact.feet);
    }
  }

  [[nodiscard]] bool empty() const { return contacts_.empty(); }
  /// Whether a corner of these cells belongs to one of them.
  [[nodiscard]] bool reaches(const Group& group) const {
    int most = -1;
    for (const int cell : group.cells) {
      MENISCUS_UNROLL
      for (int i = 0; i <= Dim; ++i) most = std::max(most, piece_[space_.node(cell, i)]);
    }
    return most >= 0;
  }

  /// Gives the force at each of their nodes to the boundaries that its piece touches, and most to the nearest.
  void share(const VectorField<Dim, 1>& nodal, std::vector<Point<Dim>>& forces) const {
    std::vector<Point<Dim>> weights;
    for (int node = 0; node < space_.size(); ++node) {
      if (piece_[node] < 0) continue;
      const std::vector<Contact>& contacts = contacts_[piece_[node]];
      Point<Dim> total{};
      double nearness = 0;
      weights.assign(contacts.size(), {});
      for (std::size_t k = 0; k < contacts.size(); ++k) {
        for (const Foot& foot : contacts[k].feet) {
          const double way = contacts.size() > 1 ? periodic_distance(space_.mesh(), space_.position(node), foot.x) : 0;
          const double square = 1 + way * way / (thickness_ * thickness_), weight = 1 / (square * square);
          weights[k] += weight * foot.bearing;
          nearness += weight;
        }
        total += weights[k];
      }
      for (std::size_t k = 0; k < contacts.size(); ++k) {
        for (int i = 0; i < Dim; ++i) {
          forces[contacts[k].boundary][i] += nodal.at_node(node)[i] * weights[k][i] / (total[i] + 1e-14 * nearness);
        }
      }
    }
  }

 private:
  struct Foot {
    Point<Dim> x, bearing;
    std::array<int, 2> place;  // its piece and its boundary
  };
  struct Contact {
    int boundary;
    std::vector<Foot> feet;
  };

  static void add(std::vector<Foot>& feet, const ScalarField<Dim, 1>& phase, Facet facet, bool shears,
                  std::array<int, 2> place) {
    const Mesh<Dim>& mesh = phase.mesh();
    const auto vertices = facet_vertices(mesh.cells()[facet.cell], facet.side);
    double mean = 0;
    for (const int vertex : vertices) mean += phase.at_vertex(vertex) / Dim;
    if (std::abs(mean) > 0.9) return;
    const Point<Dim> normal = SimplexGeometry<Dim>(mesh.corners(facet.cell)).outward_normal(facet.side);
    feet.push_back({centre_of(mesh.data(), vertices), bearing(normal, shears), place});
  }

  // The shares only move the error of the discretisation from one boundary to another, so they may be rough.
  static void thin_out(std::vector<Foot>& feet) {
    constexpr std::size_t most = 16;
    if (feet.size() <= most) return;
    for (std::size_t k = 0; k < most; ++k) feet[k] = feet[(2 * k + 1) * feet.size() / (2 * most)];
    feet.resize(most);
  }

  ScalarSpace<Dim, 1> space_;
  double thickness_;
  std::vector<int> piece_;  // of each node, or −1
  std::vector<std::vector<Contact>> contacts_;
};

}  // namespace meniscus::detail
