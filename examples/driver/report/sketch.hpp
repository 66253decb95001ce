// Points, segments and triangles in a form that is small enough for a web page.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <meniscus/core/tensor.hpp>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace driver {

/// Named parts that share their points. Coordinates become 16-bit numbers along the longest side of the bounds.
class Sketch {
 public:
  Sketch(const meniscus::Point<3>& low, const meniscus::Point<3>& high);

  /// Adds a piece to a part. Where detail must go, points of a higher rank stay in place.
  template <int Dim, std::size_t N>
  void add(const std::string& name, int rank, const std::array<meniscus::Point<Dim>, N>& corners) {
    Part& part = parts_[name];
    part.corners = N;
    for (const auto& corner : corners) part.points.push_back(rounded(meniscus::resized<3>(corner), rank));
  }

  /// {points, parts: {name: indices}}, with close points merged until at most `limit` corners (below 65,536) remain.
  /// The processes of the current CommunicatorScope thin out their own pieces, and the first gets the sketch of all.
  [[nodiscard]] nlohmann::json json(std::size_t limit) const;

 private:
  struct Corner {
    std::array<std::uint16_t, 3> place;
    int rank;
  };
  struct Part {
    std::size_t corners = 0;
    std::vector<Corner> points;
  };
  struct Merged;

  [[nodiscard]] Corner rounded(const meniscus::Point<3>& x, int rank) const;
  [[nodiscard]] Merged merged(double spacing) const;
  [[nodiscard]] double typical_side() const;
  [[nodiscard]] Sketch joined_on_first(double spacing) const;

  meniscus::Point<3> low_, high_;
  double unit_;
  std::map<std::string, Part> parts_;
};

}  // namespace driver
