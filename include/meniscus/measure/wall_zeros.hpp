/// @file
/// The zeros of φ on the edges of a wall.
#pragma once

#include <meniscus/fem/node_halo.hpp>
#include <meniscus/measure/contact_geometry.hpp>
#include <meniscus/measure/level_set.hpp>
#include <meniscus/mesh/nearby.hpp>
#include <tuple>

namespace meniscus::detail {

/// A contact point, with sums over the facets that it lies on.
template <int Dim>
struct WallZero {
  Point<Dim> position{}, normal{}, inward{};  // `inward` runs along the wall into the inner fluid
  double height = 0;
  int facets = 0;
  int owner = 0;  // a process that has one of them
};

/// What one facet knows of a zero.
template <int Dim>
struct EdgeCrossing {
  long inner, outer;  // the ends of the edge, by numbers that all processes share
  std::array<int, Dim> shift;
  Point<Dim> facet_normal;
  WallZero<Dim> zero;
};

template <int Dim>
bool lies_before(const WallZero<Dim>& a, const WallZero<Dim>& b) {
  return std::to_array(a.position.entries) < std::to_array(b.position.entries);
}

/// On the facets that this process owns.
template <int Dim>
std::vector<EdgeCrossing<Dim>> edge_crossings(const ScalarField<Dim, 1>& phase,
                                              const std::vector<ContactFacet<Dim>>& facets) {
  const Mesh<Dim>& mesh = phase.mesh();
  const std::vector<long> uses = mesh.part() != nullptr ? first_uses<Dim, 1>(mesh) : std::vector<long>();
  const auto number = [&](int vertex) {
    return uses.empty() ? mesh.image(vertex).original : uses[phase.space().node_at_vertex(vertex)];
  };
  std::vector<EdgeCrossing<Dim>> crossings;
  for (const auto& facet : facets) {
    const int cell = facet.place.cell;
    if (cell >= mesh.cell_count()) continue;
    std::array<double, Dim> phi;
    for (int i = 0; i < Dim; ++i) phi[i] = phase.at_vertex(facet.vertices[i]);
    if (const int inside = count_positive(phi); inside == 0 || inside == Dim) continue;
    const Point<Dim> gradient = SimplexGeometry<Dim>(mesh.corners(cell)).gradient_of(corner_values(phase, cell));
    for (int k = 0; k < Dim * Dim; ++k) {
      const int a = k / Dim, b = k % Dim;
      if (!(phi[a] > 0 && phi[b] <= 0)) continue;
      // An edge on a periodic seam exists twice. In 3D, many edges share a zero at a vertex.
      const int out = facet.vertices[b], in = Dim == 3 && phi[b] == 0 ? out : facet.vertices[a];
      std::array<int, Dim> shift;
      for (int i = 0; i < Dim; ++i) shift[i] = mesh.image(in).shift[i] - mesh.image(out).shift[i];
      const double share = phi[b] / (phi[b] - phi[a]);
      const WallZero<Dim> zero{.position = mesh.vertices()[out] + share * (mesh.vertices()[in] - mesh.vertices()[out]),
                               .normal = share * facet.smooth_normals[a] + (1 - share) * facet.smooth_normals[b],
                               .inward = gradient - dot(gradient, facet.normal) * facet.normal,
                               .height = facet.height,
                               .owner = rank_in_scope()};
      crossings.push_back({number(in), number(out), shift, facet.normal, zero});
    }
  }
  return crossings;
}

/// Those of all processes, sorted by their positions.
template <int Dim>
std::vector<WallZero<Dim>> wall_zeros(const ScalarField<Dim, 1>& phase, const std::vector<ContactFacet<Dim>>& facets) {
  std::map<std::tuple<long, long, std::array<int, Dim>, bool>, WallZero<Dim>> by_edge;
  for (const auto& [inner, outer, shift, facet_normal, part] : gathered(edge_crossings(phase, facets))) {
    // The two sides of a baffle share the edges of its rim, and each has its own contact line.
    const bool behind = dot(by_edge[{inner, outer, shift, false}].normal, facet_normal) < -0.9;
    WallZero<Dim>& zero = by_edge[{inner, outer, shift, behind}];
    if (zero.facets++ == 0 || lies_before(part, zero)) zero.position = part.position;
    zero.normal += part.normal;
    zero.inward += part.inward;
    zero.height += part.height;
    zero.owner = part.owner;
  }
  std::vector<WallZero<Dim>> zeros;
  for (auto& [edge, zero] : by_edge) {
    zero.normal = zero.normal / norm(zero.normal);
    zero.inward = zero.inward - dot(zero.inward, zero.normal) * zero.normal;
    zero.inward = zero.inward / norm(zero.inward);
    zero.height /= zero.facets;
    zeros.push_back(zero);
  }
  std::stable_sort(zeros.begin(), zeros.end(), lies_before<Dim>);
  return zeros;
}

/// The zero level around the zeros that this process owns: as far as the fit of an apparent angle reaches, and as far
/// as a chord at one degree does. On a whole mesh it is all of it.
template <int Dim>
std::vector<LevelPiece<Dim>> level_around(const ScalarField<Dim, 1>& phase, const std::vector<WallZero<Dim>>& zeros,
                                          double thickness) {
  if (phase.mesh().part() == nullptr) return level_set(phase);
  std::vector<Extent<Dim>> extents(ranks_in_scope());
  double reach = 33 * thickness;
  for (const auto& zero : zeros) {
    extents[zero.owner].include(zero.position);
    reach = std::max(reach, 60 * zero.height);
  }
  Parcels<LevelPiece<Dim>> pieces;
  const auto own = level_set(phase);
  for (std::size_t rank = 0; rank < extents.size(); ++rank) {
    if (extents[rank].empty) continue;
    std::copy_if(own.begin(), own.end(), std::back_inserter(pieces[rank]),
                 [&](const auto& piece) { return extents[rank].distance(phase.mesh(), piece.corners[0]) <= reach; });
  }
  return exchanged(std::move(pieces)).joined();
}

}  // namespace meniscus::detail
