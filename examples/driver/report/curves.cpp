#include "curves.hpp"

#include <array>
#include <map>
#include <memory>
#include <nlohmann/json.hpp>
#include <numeric>

#include "table.hpp"
#include "trace.hpp"

namespace driver {
namespace {

using nlohmann::json;

constexpr std::size_t most_tracks = 24;
constexpr std::array<const char*, 4> contact_columns{"x", "y", "z", "angle"};
using Contact = std::array<double, 4>;

struct Track {
  std::string boundary;
  std::map<std::string, Trace> curves{};
  Contact last{};

  [[nodiscard]] long length() const { return curves.at("angle").count(); }
};

double gap(const Contact& a, const Contact& b) { return std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]); }

/// The item nearest to a point. It searches them all only if the one at `guess` is no nearer than its neighbours.
template <class Place>
std::size_t nearest(const Contact& point, std::size_t count, std::size_t guess, const Place& place) {
  const auto nearer = [&](std::size_t i, std::size_t j) { return gap(point, place(i)) < gap(point, place(j)); };
  if (guess < count && (guess == 0 || nearer(guess, guess - 1)) && (guess + 1 == count || nearer(guess, guess + 1))) {
    return guess;
  }
  std::size_t best = 0;
  for (std::size_t i = 1; i < count; ++i) best = nearer(i, best) ? i : best;
  return best;
}

class Tracker {
 public:
  explicit Tracker(bool lines) : lines_(lines) {}

  /// Takes the points of one step. Tracks that it does not continue end.
  void add(double time, const std::map<std::string, std::vector<Contact>>& walls) {
    std::map<std::string, std::vector<std::shared_ptr<Track>>> live;
    for (const auto& [boundary, points] : walls) {
      const auto& before = live_[boundary];
      auto& after = live[boundary];
      for (std::size_t i = 0; i < (lines_ ? 1 : points.size()); ++i) {
        const std::size_t match = lines_ ? 0 : predecessor(before, points, i);
        after.push_back(match < before.size() ? before[match]
                                              : tracks_.emplace_back(std::make_shared<Track>(Track{boundary})));
      }
      if (lines_) extend_line(*after[0], time, points);
      for (std::size_t i = 0; !lines_ && i < points.size(); ++i) {
        after[i]->last = points[i];
        for (const int k : {0, 1, 3}) after[i]->curves[contact_columns[k]].add(time, points[i][k]);
      }
    }
    live_ = std::move(live);
  }

  /// The longest tracks, in the order of their birth.
  json result() const {
    std::vector<std::size_t> order(tracks_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](auto a, auto b) { return tracks_[a]->length() > tracks_[b]->length(); });
    order.resize(std::min(order.size(), most_tracks));
    std::sort(order.begin(), order.end());
    json tracks = json::array();
    for (const std::size_t i : order) {
      tracks.push_back({{"boundary", tracks_[i]->boundary}});
      for (const auto& [name, trace] : tracks_[i]->curves) tracks.back()["curves"][name] = trace.text();
    }
    return {{"tracks", tracks}, {"omitted", tracks_.size() - order.size()}, {"lines", lines_}};
  }

 private:
  /// A point continues a track if each is the other's nearest.
  static std::size_t predecessor(const std::vector<std::shared_ptr<Track>>& before, const std::vector<Contact>& points,
                                 std::size_t i) {
    if (before.empty()) return 0;
    const std::size_t none = std::max(before.size(), points.size());
    const bool same = before.size() == points.size();
    const auto match = nearest(points[i], before.size(), same ? i : none, [&](auto k) { return before[k]->last; });
    const auto back =
        nearest(before[match]->last, points.size(), same ? match : none, [&](auto k) { return points[k]; });
    return back == i ? match : none;
  }

  static void extend_line(Track& track, double time, const std::vector<Contact>& points) {
    for (std::size_t k = 0; k < contact_columns.size(); ++k) {
      double least = NAN, most = NAN, sum = 0, count = 0;
      for (const Contact& point : points) {
        if (std::isnan(point[k])) continue;
        least = std::fmin(least, point[k]);
        most = std::fmax(most, point[k]);
        sum += point[k];
        ++count;
      }
      const std::string name = contact_columns[k];
      track.curves[name].add(time, sum / count);
      track.curves[name + "_min"].add(time, least);
      track.curves[name + "_max"].add(time, most);
    }
  }

  bool lines_;
  std::vector<std::shared_ptr<Track>> tracks_;
  std::map<std::string, std::vector<std::shared_ptr<Track>>> live_;
};

}  // namespace

json history_curves(const std::filesystem::path& path) {
  struct Curve {
    std::string name;
    std::size_t column;
    bool summed;
    double sum = 0;
    Trace trace{};
  };
  TableReader table(path);
  std::vector<Curve> curves;
  const auto follow = [&](const std::string& name, bool summed) {
    if (table.has(name)) curves.push_back({summed ? "sum_" + name : name, table.column(name), summed});
  };
  for (const char* name : {"energy", "kinetic_energy", "interface_energy", "wall_energy", "numerical_dissipation",
                           "physical_dissipation", "drop_volume", "interface_area", "max_speed", "cells"}) {
    follow(name, false);
  }
  for (const char* name :
       {"physical_dissipation", "numerical_dissipation", "gravity_work", "boundary_work", "remesh_energy"}) {
    follow(name, true);
  }
  for (const std::string axis : {"x", "y", "z"}) {
    follow("drop_centroid_" + axis, false);
    follow("drop_velocity_" + axis, false);
  }

  const std::size_t step_column = table.column("step"), time_column = table.column("t");
  double step = NAN, time = NAN;
  Trace step_size;
  while (table.next() && std::isfinite(table.number(time_column))) {
    const double now = table.number(time_column), next = table.number(step_column);
    if (next > step) step_size.add(now, (now - time) / (next - step));
    for (Curve& curve : curves) {
      const double value = table.number(curve.column);
      curve.trace.add(now, curve.summed ? curve.sum += value : value);
    }
    step = next;
    time = now;
  }
  json history{{"steps", step}, {"time", time}, {"curves", {{"step_size", step_size.text()}}}};
  for (const Curve& curve : curves) history["curves"][curve.name] = curve.trace.text();
  return history;
}

json contact_curves(const std::filesystem::path& path) {
  TableReader table(path);
  Tracker tracker(table.has("z"));
  std::array<std::size_t, 4> columns{};
  for (std::size_t k = 0; k < columns.size(); ++k) columns[k] = table.column(contact_columns[k]);
  const std::size_t time_column = table.column("t"), boundary_column = table.column("boundary");

  std::map<std::string, std::vector<Contact>> walls;
  double time = 0;
  while (table.next()) {
    if (const double now = table.number(time_column); now != time) {
      tracker.add(time, walls);
      walls.clear();
      time = now;
    }
    Contact& contact = walls[std::string(table.text(boundary_column))].emplace_back();
    for (std::size_t k = 0; k < columns.size(); ++k) contact[k] = table.number(columns[k]);
  }
  tracker.add(time, walls);
  return tracker.result();
}

}  // namespace driver
