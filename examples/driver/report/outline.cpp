// What the report draws: the domain once, and the drop and the flow in each frame.
#include <meniscus/core/messages.hpp>
#include <meniscus/io/atomic_file.hpp>
#include <meniscus/measure/level_set.hpp>
#include <meniscus/mesh/facets.hpp>
#include <meniscus/model/phase_field.hpp>
#include <meniscus/model/problem.hpp>
#include <meniscus/model/state.hpp>
#include <nlohmann/json.hpp>

#include "../ranks/ranks.hpp"
#include "outline_files.hpp"
#include "packed.hpp"
#include "raster.hpp"
#include "report.hpp"
#include "sketch.hpp"

namespace driver {
namespace {

using meniscus::Mesh;
using meniscus::Point;
using meniscus::resized;
using nlohmann::json;

std::string kind_of(const meniscus::Boundary& boundary) {
  if (std::holds_alternative<meniscus::Wall>(boundary)) return "wall";
  if (std::holds_alternative<meniscus::NoSlip>(boundary)) return "no-slip";
  if (std::holds_alternative<meniscus::FreeSlip>(boundary)) return "free-slip";
  return std::holds_alternative<meniscus::Inflow>(boundary) ? "inflow" : "open";
}

template <int Dim>
struct HullFacet {
  std::array<int, Dim> vertices;  // ascending
  std::array<Point<Dim>, Dim> corners;
  Point<Dim> normal;
  std::string kind;
  bool own;  // or else of another process

  /// A piece of the facet, turned to face out of the domain.
  [[nodiscard]] std::array<Point<Dim>, Dim> outward(std::array<Point<Dim>, Dim> piece) const {
    if (dot(meniscus::detail::area_vector<Dim>(piece), normal) < 0) std::swap(piece[0], piece[1]);
    return piece;
  }
};

/// All facets around the mesh, with the axis and the periodic sides.
template <int Dim>
std::vector<HullFacet<Dim>> hull_of(const meniscus::Problem& problem, const Mesh<Dim>& part) {
  const Mesh<Dim>& mesh = part.cover();
  std::map<std::pair<int, int>, std::string> kinds;
  for (const auto& facet : mesh.axis()) kinds[{facet.cell, facet.side}] = "axis";
  for (const auto& [name, facets] : mesh.boundaries()) {
    for (const auto& facet : facets) kinds[{facet.cell, facet.side}] = kind_of(problem.boundaries.at(name));
  }
  std::vector<HullFacet<Dim>> hull;
  for (const auto& facet : meniscus::detail::outer_facets(mesh.data(), true)) {
    const auto normal = meniscus::detail::SimplexGeometry<Dim>(mesh.corners(facet.cell)).outward_normal(facet.side);
    hull.push_back({facet.vertices,
                    {},
                    normal,
                    kinds.try_emplace({facet.cell, facet.side}, "periodic").first->second,
                    facet.cell < part.cell_count()});
    for (int i = 0; i < Dim; ++i) hull.back().corners[i] = mesh.vertices()[facet.vertices[i]];
  }
  return hull;
}

/// The edges at which the hull bends sharply or changes its kind.
void add_creases(Sketch& sketch, const std::vector<HullFacet<3>>& hull) {
  std::map<std::pair<int, int>, const HullFacet<3>*> first;
  for (const auto& facet : hull) {
    for (const auto& [a, b] : {std::pair{0, 1}, {0, 2}, {1, 2}}) {
      const auto* other = first.try_emplace({facet.vertices[a], facet.vertices[b]}, &facet).first->second;
      if (!other->own && !facet.own) continue;
      if (other->kind == facet.kind && dot(other->normal, facet.normal) > 0.8) continue;
      sketch.add("creases", 1, std::array{facet.corners[a], facet.corners[b]});
    }
  }
}

template <int Dim>
json domain_json(const meniscus::Problem& problem, const Mesh<Dim>& mesh, const std::vector<HullFacet<Dim>>& hull) {
  const Point<3> low = resized<3>(mesh.bounds()[0]), high = resized<3>(mesh.bounds()[1]);
  Sketch sketch(low, high);
  for (const auto& facet : hull) {
    if (facet.own) sketch.add(facet.kind, 0, facet.outward(facet.corners));
  }
  if constexpr (Dim == 3) add_creases(sketch, hull);
  std::array<double, 3> periods{};
  for (int i = 0; i < Dim; ++i) periods[i] = mesh.data().periodic[i] ? high[i] - low[i] : 0;
  json domain = sketch.json(45'000);
  domain.update({{"dimension", Dim},
                 {"axisymmetric", mesh.axisymmetric()},
                 {"low", low.entries},
                 {"high", high.entries},
                 {"periods", periods},
                 {"gravity", problem.fluids.gravity.entries},
                 {"boundaries", json::array()}});
  for (const auto& boundary : mesh.boundaries()) {
    domain["boundaries"].push_back(
        {{"name", boundary.first}, {"kind", kind_of(problem.boundaries.at(boundary.first))}});
  }
  return domain;
}

/// The velocity in the middles of the boxes of a grid, in 127ths of the largest.
json arrows_json(const meniscus::VectorField<2, 2>& velocity) {
  const Mesh<2>& mesh = velocity.mesh();
  const Point<2> low = mesh.bounds()[0], size = mesh.bounds()[1] - low;
  const double width = mesh.axisymmetric() ? 2 * size[0] : size[0];  // as drawn, with its mirror image
  const double spacing = std::max(std::sqrt(width * size[1] / 500), std::max(width, size[1]) / 56);
  std::array<int, 2> count{};
  for (int i = 0; i < 2; ++i) count[i] = std::max(1, static_cast<int>(std::lround(size[i] / spacing)));
  std::vector<Point<2>> samples(count[0] * count[1]);
  std::vector<double> holders(samples.size());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    auto x = mesh.corners(cell);
    for (auto& corner : x) {
      for (int i = 0; i < 2; ++i) corner[i] = (corner[i] - low[i]) / size[i] * count[i] - 0.5;
    }
    const auto [left, right] = std::minmax({x[0][0], x[1][0], x[2][0]});
    const auto [bottom, top] = std::minmax({x[0][1], x[1][1], x[2][1]});
    const meniscus::detail::SimplexGeometry<2> geometry(x);
    for (int row = static_cast<int>(std::ceil(bottom)); row <= top; ++row) {
      for (int column = static_cast<int>(std::ceil(left)); column <= right; ++column) {
        std::array<double, 3> place{};
        for (int i = 0; i < 3; ++i) place[i] = 1 + dot(geometry.gradients[i], Point<2>{1.0 * column, 1.0 * row} - x[i]);
        if (std::min({place[0], place[1], place[2]}) < -1e-9) continue;
        samples[row * count[0] + column] = velocity.in_cell(cell, place);
        holders[row * count[0] + column] = 1;
      }
    }
  }
  meniscus::detail::sum_each_over_ranks(samples);
  meniscus::detail::sum_each_over_ranks(holders);
  for (std::size_t k = 0; k < samples.size(); ++k) samples[k] = samples[k] / std::max(holders[k], 1.0);
  double longest = 0;
  for (const auto& sample : samples) longest = std::max(longest, norm(sample));
  std::vector<std::int8_t> values;
  for (const auto& sample : samples) {
    for (const double v : sample.entries) {
      values.push_back(static_cast<std::int8_t>(std::isfinite(v / longest) ? std::lround(127 * (v / longest)) : 0));
    }
  }
  return {{"count", count}, {"longest", longest}, {"values", packed(values)}};
}

/// The parts `surface` and `wet` together enclose the inner fluid.
template <int Dim>
json drop_json(const meniscus::ScalarField<Dim, 1>& phase, const std::vector<HullFacet<Dim>>& hull) {
  using meniscus::detail::for_cut_simplices;
  Sketch sketch(resized<3>(phase.mesh().bounds()[0]), resized<3>(phase.mesh().bounds()[1]));
  if (meniscus::detail::on_any_rank(!phase.values.allFinite())) return sketch.json(1);
  for (const auto& piece : level_set(phase)) sketch.add("surface", 0, piece.corners);
  for (const auto& facet : hull) {
    if (!facet.own) continue;
    std::array<double, Dim> phi;
    for (int i = 0; i < Dim; ++i) phi[i] = phase.at_vertex(facet.vertices[i]);
    const int inside = meniscus::detail::count_positive(phi);
    if (inside == 0) continue;
    for_cut_simplices<Dim>(facet.corners, phi, [&](const auto& piece) { sketch.add("wet", 1, facet.outward(piece)); });
    if (inside == Dim || facet.kind != "wall") continue;
    for_cut_simplices<Dim - 1>(facet.corners, phi, [&](const auto& piece) { sketch.add("contact", 2, piece); });
  }
  return sketch.json(Dim == 2 ? 12'000 : 27'000);
}

void save(const std::filesystem::path& path, const json& content) {
  meniscus::write_atomically(path, content.dump(-1, ' ', false, json::error_handler_t::replace));
}

}  // namespace

template <int Dim>
void write_outline(const std::filesystem::path& folder, int frame, const meniscus::Problem& problem,
                   const meniscus::Level<Dim>& level) {
  bool needs_domain = frame == 0;
  on_first([&] {
    std::error_code error;
    std::filesystem::create_directories(outline_folder(folder), error);
    if (error) meniscus::detail::throw_write_error(outline_folder(folder), error.value());
    // From the last one down, so that a kill leaves no gap with old frames behind it.
    int last = frame;
    while (std::filesystem::exists(outline_path(folder, last + 1), error)) ++last;
    for (; last > frame; --last) std::filesystem::remove(outline_path(folder, last), error);
    needs_domain = needs_domain || !std::filesystem::exists(domain_path(folder), error);
  });
  needs_domain = ranks().agreed(needs_domain ? 1 : 0) != 0;

  json domain, outline;
  together([&] {
    const meniscus::detail::CommunicatorScope scope(level.mesh().communicator());
    const auto hull = hull_of(problem, level.mesh());
    if (needs_domain) domain = domain_json(problem, level.mesh(), hull);
    outline = drop_json(meniscus::detail::interface_locator(level), hull);
    outline["time"] = level.time;
    if constexpr (Dim == 2) {
      outline["arrows"] = arrows_json(level.velocity);
      if (!level.companions.empty()) outline["fields"] = rasters_json(level);
    }
  });
  on_first([&] {
    if (needs_domain) save(domain_path(folder), domain);
    save(outline_path(folder, frame), outline);
  });
}

template void write_outline(const std::filesystem::path&, int, const meniscus::Problem&, const meniscus::Level<2>&);
template void write_outline(const std::filesystem::path&, int, const meniscus::Problem&, const meniscus::Level<3>&);

}  // namespace driver
