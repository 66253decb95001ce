#include "sketch.hpp"

#include <algorithm>
#include <meniscus/core/messages.hpp>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "packed.hpp"

namespace driver {

struct Sketch::Merged {
  std::vector<std::uint16_t> points;
  std::map<std::string, std::vector<int>> parts;
  std::vector<int> ranks;  // of the points
  std::size_t corners = 0;
};

Sketch::Sketch(const meniscus::Point<3>& low, const meniscus::Point<3>& high)
    : low_(low), high_(high), unit_(std::max({high[0] - low[0], high[1] - low[1], high[2] - low[2]}) / 65535) {}

Sketch::Corner Sketch::rounded(const meniscus::Point<3>& x, int rank) const {
  Corner corner{{}, rank};
  for (int i = 0; i < 3; ++i) {
    corner.place[i] = static_cast<std::uint16_t>(std::lround((x[i] - low_[i]) / unit_));
    if (std::min(x[i] - low_[i], high_[i] - x[i]) < unit_) ++corner.rank;
  }
  return corner;
}

// Vertex clustering: the points in one box of a grid become one, and the pieces that collapse are dropped.
Sketch::Merged Sketch::merged(double spacing) const {
  struct Cluster {
    meniscus::Point<3> sum{};
    int count = 0, rank = -1, index = -1;
  };
  std::unordered_map<std::uint64_t, Cluster> clusters;
  std::map<std::string, std::vector<Cluster*>> members;
  for (const auto& [name, part] : parts_) {
    auto& list = members[name];
    for (const auto& [place, rank] : part.points) {
      std::uint64_t key = 0;
      for (const auto coordinate : place) key = key << 16U | static_cast<std::uint64_t>(coordinate / spacing);
      Cluster& cluster = *list.emplace_back(&clusters[key]);
      if (rank > cluster.rank) cluster = {.rank = rank};
      if (rank < cluster.rank) continue;
      for (int i = 0; i < 3; ++i) cluster.sum[i] += place[i];
      ++cluster.count;
    }
  }
  Merged result;
  for (const auto& [name, list] : members) {
    auto& indices = result.parts[name];
    const std::size_t size = parts_.at(name).corners;
    for (std::size_t first = 0; first < list.size(); first += size) {
      Cluster* const* piece = &list[first];
      if (size > 1 && (piece[0] == piece[1] || (size > 2 && (piece[2] == piece[0] || piece[2] == piece[1])))) continue;
      for (std::size_t k = 0; k < size; ++k) {
        Cluster& cluster = *piece[k];
        if (cluster.index < 0) {
          cluster.index = static_cast<int>(result.points.size() / 3);
          result.ranks.push_back(cluster.rank);
          for (int i = 0; i < 3; ++i) result.points.push_back(std::lround(cluster.sum[i] / cluster.count));
        }
        indices.push_back(cluster.index);
      }
    }
    result.corners += indices.size();
  }
  return result;
}

double Sketch::typical_side() const {
  double sum = 0, count = 0;
  for (const auto& [name, part] : parts_) {
    for (std::size_t i = 0; part.corners > 1 && i < part.points.size(); i += part.corners, ++count) {
      const auto &a = part.points[i].place, &b = part.points[i + 1].place;
      sum += std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
    }
  }
  sum = meniscus::detail::sum_over_ranks(sum);
  return sum / std::max(meniscus::detail::sum_over_ranks(count), 1.0);
}

// All processes merge on one grid, so merging once more on it closes the seams between them.
Sketch Sketch::joined_on_first(double spacing) const {
  using namespace meniscus::detail;
  const Merged own = merged(spacing);
  std::vector<std::string> names;
  for (const auto& part : parts_) names.push_back(part.first);
  Sketch all(low_, high_);
  for (const std::string& name : gathered_texts(names)) all.parts_[name];
  for (auto& [name, part] : all.parts_) {
    const auto found = parts_.find(name);
    part.corners = std::lround(max_over_ranks(found != parts_.end() ? static_cast<double>(found->second.corners) : 0));
    Parcels<Corner> points;
    for (std::size_t k = 0; found != parts_.end() && k < own.parts.at(name).size(); ++k) {
      const std::size_t point = own.parts.at(name)[k];
      points[0].push_back(
          {{own.points[3 * point], own.points[3 * point + 1], own.points[3 * point + 2]}, own.ranks[point]});
    }
    part.points = exchanged(std::move(points)).joined();
  }
  return all;
}

nlohmann::json Sketch::json(std::size_t limit) const {
  double spacing = 1;
  Merged result = merged(spacing);
  const auto excess = [&] {
    return meniscus::detail::sum_over_ranks(static_cast<double>(result.corners)) / static_cast<double>(limit);
  };
  for (double next = std::max(2.0, typical_side() / 2); excess() > 1 && next < 65536;) {
    result = merged(spacing = next);
    next *= std::max(1.15, std::sqrt(excess()));
  }
  if (meniscus::detail::ranks_in_scope() > 1) result = joined_on_first(spacing).merged(spacing);
  nlohmann::json sketch{{"points", packed(result.points)}, {"parts", nlohmann::json::object()}};
  for (const auto& [name, indices] : result.parts)
    sketch["parts"][name] = packed(std::vector<std::uint16_t>(indices.begin(), indices.end()));
  return sketch;
}

}  // namespace driver
