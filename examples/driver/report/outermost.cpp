#include "outermost.hpp"

#include <nlohmann/json.hpp>

namespace driver {
namespace {

/// The middle of the widest stretch of a periodic axis that has no point.
double widest_gap(int axis, const Contacts& points, double period) {
  std::vector<double> places;
  for (const Contact& point : points) places.push_back(point[axis]);
  std::sort(places.begin(), places.end());
  places.push_back(places.front() + period);
  std::size_t widest = 0;
  for (std::size_t i = 1; i + 1 < places.size(); ++i) {
    if (places[i + 1] - places[i] > places[widest + 1] - places[widest]) widest = i;
  }
  return (places[widest] + places[widest + 1]) / 2;
}

}  // namespace

std::array<Contact, 2> Outermost::ends_along(int axis, const Contacts& points, double& cut) const {
  const double period = periods_[axis];
  // In 2D the widest gap may be the drop itself, so there the cut travels with it.
  if (period > 0 && (dimension_ == 3 || std::isnan(cut))) cut = widest_gap(axis, points, period);
  const auto place = [&](const Contact& point) {
    return period > 0 ? point[axis] - period * std::floor((point[axis] - cut) / period) : point[axis];
  };
  const auto before = [&](const Contact& a, const Contact& b) { return place(a) < place(b); };
  const auto [low, high] = std::minmax_element(points.begin(), points.end(), before);
  cut = (place(*low) + place(*high) - period) / 2;
  return {*low, *high};
}

void Outermost::add(double time, const WallContacts& walls) {
  for (const auto& entry : walls) walls_.try_emplace(entry.first);
  for (auto& [name, wall] : walls_) {
    const auto found = walls.find(name);
    const bool touched = found != walls.end();
    if (!touched && !wall.touched) continue;
    wall.touched = touched;
    if (touched) {
      ++wall.steps;
      wall.most_points = std::max(wall.most_points, found->second.size());
    }
    for (int axis = 0; axis < dimension_; ++axis) {
      constexpr Contact none{NAN, NAN, NAN, NAN};
      const auto ends = touched ? ends_along(axis, found->second, wall.cuts[axis]) : std::array{none, none};
      for (std::size_t side = 0; side < ends.size(); ++side) {
        for (std::size_t k = 0; k < none.size(); ++k) wall.ends[axis][side][k].add(time, ends[side][k]);
      }
    }
  }
}

nlohmann::json Outermost::result() const {
  constexpr std::size_t most_walls = 6;
  std::vector<const decltype(walls_)::value_type*> order;
  for (const auto& entry : walls_) order.push_back(&entry);
  std::stable_sort(order.begin(), order.end(), [](auto a, auto b) { return a->second.steps > b->second.steps; });
  order.resize(std::min(order.size(), most_walls));

  nlohmann::json list = nlohmann::json::array();
  for (const auto* entry : order) {
    const auto& [name, wall] = *entry;
    nlohmann::json ends;
    for (int axis = 0; axis < dimension_; ++axis) {
      for (const int side : {0, 1}) {
        nlohmann::json& end = ends[axis][side];
        for (int k = 0; k < dimension_; ++k) end[contact_columns[k]] = wall.ends[axis][side][k].text();
        end["angle"] = wall.ends[axis][side].back().text();
      }
    }
    list.push_back({{"boundary", name}, {"most_points", wall.most_points}, {"ends", ends}});
  }
  return {{"shown", list}, {"omitted", walls_.size() - order.size()}};
}

}  // namespace driver
