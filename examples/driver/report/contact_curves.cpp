#include <array>
#include <deque>
#include <map>
#include <nlohmann/json.hpp>
#include <numeric>

#include "contact_rows.hpp"
#include "curves.hpp"
#include "outermost.hpp"
#include "trace.hpp"

namespace driver {
namespace {

using nlohmann::json;

constexpr std::size_t most_tracks = 24;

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

  /// Takes the points of one step. The tracks of points that it lacks end, and those of walls get a gap.
  void add(double time, const WallContacts& walls) {
    std::map<std::string, std::vector<Track*>> live;
    for (const auto& [boundary, points] : walls) {
      live[boundary] = lines_ ? follow_line(boundary, time, points) : follow_points(boundary, time, points);
    }
    for (const auto& [boundary, tracks] : live_) {
      if (lines_ && !live.contains(boundary)) follow_line(boundary, time, {});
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
    const auto is_own = [&](const Track& track) { return track.boundary == boundary; };
    const auto found = std::find_if(tracks_.begin(), tracks_.end(), is_own);
    Track& track = found != tracks_.end() ? *found : *new_track(boundary);
    double least = NAN, most = NAN, sum = 0, count = 0;
    for (const Contact& point : points) {
      const double angle = point.back();
      if (std::isnan(angle)) continue;
      least = std::fmin(least, angle);
      most = std::fmax(most, angle);
      sum += angle;
      ++count;
    }
    track.curves["angle"].add(time, sum / count);
    track.curves["angle_min"].add(time, least);
    track.curves["angle_max"].add(time, most);
    return {&track};
  }

  bool lines_;
  std::deque<Track> tracks_;  // which stay in place as it grows
  std::map<std::string, std::vector<Track*>> live_;
};

}  // namespace

json contact_curves(const std::filesystem::path& path, const std::array<double, 3>& periods,
                    const std::vector<double>& dry_times) {
  TableReader table(path);
  Tracker tracker(table.has("z"));
  Outermost outermost(table.has("z") ? 3 : 2, periods);
  for_contact_steps(table, dry_times, [&](double time, const WallContacts& walls) {
    tracker.add(time, walls);
    outermost.add(time, walls);
  });
  json curves = tracker.result();
  curves["walls"] = outermost.result();
  return curves;
}

}  // namespace driver
