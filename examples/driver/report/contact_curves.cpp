#include <array>
#include <deque>
#include <map>
#include <nlohmann/json.hpp>
#include <numeric>

#include "curves.hpp"
#include "table.hpp"
#include "trace.hpp"

namespace driver {
namespace {

using nlohmann::json;

constexpr std::size_t most_tracks = 24;
constexpr std::array<const char*, 4> contact_columns{"x", "y", "z", "angle"};
using Contact = std::array<double, 4>;
using Contacts = std::vector<Contact>;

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

/// Joins the rows of contacts.csv into tracks: one for each contact point, or with `lines` one for each wall.
class Tracker {
 public:
  explicit Tracker(bool lines) : lines_(lines) {}

  /// Takes the points of one step. Tracks that it does not continue end.
  void add(double time, const std::map<std::string, Contacts>& walls) {
    std::map<std::string, std::vector<Track*>> live;
    for (const auto& [boundary, points] : walls) {
      live[boundary] = lines_ ? follow_line(boundary, time, points) : follow_points(boundary, time, points);
    }
    live_ = std::move(live);
  }

  /// The longest tracks, in the order of their birth.
  json result() const {
    std::vector<std::size_t> order(tracks_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](auto a, auto b) { return tracks_[a].length() > tracks_[b].length(); });
    order.resize(std::min(order.size(), most_tracks));
    std::sort(order.begin(), order.end());
    json tracks = json::array();
    for (const std::size_t i : order) {
      tracks.push_back({{"boundary", tracks_[i].boundary}});
      for (const auto& [name, trace] : tracks_[i].curves) tracks.back()["curves"][name] = trace.text();
    }
    return {{"tracks", tracks}, {"omitted", tracks_.size() - order.size()}, {"lines", lines_}};
  }

 private:
  Track* new_track(const std::string& boundary) { return &tracks_.emplace_back(Track{boundary}); }

  /// The track that point i continues, if each is the other's nearest.
  static Track* predecessor(const std::vector<Track*>& before, const Contacts& points, std::size_t i) {
    if (before.empty()) return nullptr;
    const std::size_t none = std::max(before.size(), points.size());
    const bool same = before.size() == points.size();
    const auto match = nearest(points[i], before.size(), same ? i : none, [&](auto k) { return before[k]->last; });
    const auto back =
        nearest(before[match]->last, points.size(), same ? match : none, [&](auto k) { return points[k]; });
    return back == i ? before[match] : nullptr;
  }

  std::vector<Track*> follow_points(const std::string& boundary, double time, const Contacts& points) {
    std::vector<Track*> tracks(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) tracks[i] = predecessor(live_[boundary], points, i);
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (tracks[i] == nullptr) tracks[i] = new_track(boundary);
      tracks[i]->last = points[i];
      for (const int k : {0, 1, 3}) tracks[i]->curves[contact_columns[k]].add(time, points[i][k]);
    }
    return tracks;
  }

  std::vector<Track*> follow_line(const std::string& boundary, double time, const Contacts& points) {
    Track& track = live_.contains(boundary) ? *live_[boundary][0] : *new_track(boundary);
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
    return {&track};
  }

  bool lines_;
  std::deque<Track> tracks_;  // which stay in place as it grows
  std::map<std::string, std::vector<Track*>> live_;
};

}  // namespace

json contact_curves(const std::filesystem::path& path) {
  TableReader table(path);
  Tracker tracker(table.has("z"));
  std::array<std::size_t, 4> columns{};
  for (std::size_t k = 0; k < columns.size(); ++k) columns[k] = table.column(contact_columns[k]);
  const std::size_t time_column = table.column("t"), boundary_column = table.column("boundary");

  std::map<std::string, Contacts> walls;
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
