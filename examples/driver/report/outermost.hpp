// The outermost contact points of each wall, which no trapped bubble can hide.
#pragma once

#include <array>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <string>

#include "contact_rows.hpp"
#include "trace.hpp"

namespace driver {

/// Follows the lowest and the highest contact point of each wall along each axis.
class Outermost {
 public:
  /// `periods` has the length of each periodic axis, and else 0.
  Outermost(int dimension, std::array<double, 3> periods) : dimension_(dimension), periods_(periods) {}

  /// Takes the points of one step. The curves of the other walls get a gap.
  void add(double time, const WallContacts& walls);

  /// {shown: [{boundary, most_points, ends: [[low, high] for each axis]}], omitted}, of the walls that were touched
  /// longest. An end is {x, y, z, angle: Trace}.
  [[nodiscard]] nlohmann::json result() const;

 private:
  using End = std::array<Trace, 4>;
  struct Wall {
    std::array<std::array<End, 2>, 3> ends{};
    std::array<double, 3> cuts{NAN, NAN, NAN};  // where each periodic axis is taken to begin
    std::size_t steps = 0, most_points = 0;
    bool touched = false;
  };

  [[nodiscard]] std::array<Contact, 2> ends_along(int axis, const Contacts& points, double& cut) const;

  int dimension_;
  std::array<double, 3> periods_;
  std::map<std::string, Wall> walls_;
};

}  // namespace driver
