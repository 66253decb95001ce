/// @file
/// Looks ahead in the boundary data and in gravity for jumps and pulses, which the fields give no warning of.
#pragma once

#include <meniscus/model/velocity_constraints.hpp>
#include <set>

namespace meniscus::detail {

/// The first thing in a span of time that one step must not pass.
struct DataEvent {
  double time = 0;
  bool jump = false;  // or else a pulse that the ends of the span do not show: its foot, or from there its top
};

/// Each process reads the data at its own nodes, and all of them get the same answers.
template <int Dim>
class DataWatch {
 public:
  /// The problem must outlive it.
  DataWatch(const Problem& problem, const Mesh<Dim>& mesh) : mesh_(mesh) {
    for (const auto& [name, facets] : mesh.boundaries()) {
      const auto entry = problem.boundaries.find(name);
      if (entry == problem.boundaries.end()) continue;
      std::vector<Datum> data = unsteady_data(problem.interface, entry->first, entry->second);
      if (!data.empty()) sides_.push_back({std::move(data), nodes_of(mesh, facets)});
    }
    if (!problem.unsteady_gravity) return;
    sides_.push_back({{}, {Point<Dim>{}}});
    for (int axis = 0; axis < Dim; ++axis) {
      sides_.back().data.push_back(
          [&problem, axis](const Point<Dim>& /*x*/, double time) { return problem.unsteady_gravity(time)[axis]; });
    }
  }

  /// Every node is read at 16 times in the span, and a few on each boundary at least once in every `spacing`.
  /// A jump is located to within `resolution`.
  [[nodiscard]] std::optional<DataEvent> first_event(double from, double to, double spacing, double resolution) const {
    if (sides_.empty() || to <= from) return std::nullopt;
    const CommunicatorScope scope(mesh_.communicator());
    const int most = static_cast<int>(std::clamp((to - from) / spacing, 16.0, 1e5));
    Scan scan{.from = from, .to = to, .resolution = resolution};
    for (const Side& side : sides_) {
      const std::size_t stride = side.nodes.size() / 5 + 1;
      for (const Datum& datum : side.data) {
        scan.pulse_height = scan.end_change = 0;
        for (std::size_t k = 0; k < side.nodes.size(); ++k) {
          const auto signal = [&](double time) { return datum(side.nodes[k], time); };
          scan.read(signal, k % stride == stride / 2 ? most : 16);
        }
        const double height = max_over_ranks(scan.pulse_height);
        if (height > max_over_ranks(scan.end_change) && height == scan.pulse_height)
          scan.pulse = std::min(scan.pulse, scan.pulse_time);
      }
    }
    scan.jump = min_over_ranks(scan.jump);
    scan.pulse = min_over_ranks(scan.pulse);
    // The foot of a square pulse lies just before its first jump.
    if (scan.jump <= to && scan.jump <= scan.pulse + (to - from) / 16 + resolution) return DataEvent{scan.jump, true};
    if (scan.pulse < to) return DataEvent{scan.pulse, false};
    return std::nullopt;
  }

  /// Whether all data keep their values of `from` until `to`, to a thousandth of how far they have ranged since t = 0.
  /// A few nodes of each boundary are read, at even times and at times that crowd towards `from`.
  [[nodiscard]] bool is_steady(double from, double to) const {
    const CommunicatorScope scope(mesh_.communicator());
    constexpr int count = 1000;
    for (const Side& side : sides_) {
      for (const Datum& datum : side.data) {
        double earlier = 0, later = 0;
        for (std::size_t k = 0; k < side.nodes.size(); k += side.nodes.size() / 20 + 1) {
          const double value = datum(side.nodes[k], from);
          const auto change = [&](double time) { return std::abs(datum(side.nodes[k], time) - value); };
          for (int i = 0; i < count; ++i) {
            const double share = static_cast<double>(i) / count;
            earlier = std::max(earlier, change(share * from));
            for (const double way : {1 - share, std::pow(1e-7, share)})
              later = std::max(later, change(std::lerp(from, to, way)));
          }
        }
        later = max_over_ranks(later);
        if (later > 1e-3 * max_over_ranks(earlier)) return false;
      }
    }
    return true;
  }

 private:
  using Datum = std::function<double(const Point<Dim>&, double)>;
  using Signal = FunctionRef<double(double)>;

  struct Side {
    std::vector<Datum> data;
    std::vector<Point<Dim>> nodes;
  };

  struct Scan {
    double from, to, resolution;
    double jump = infinity(), pulse = infinity();
    // Of one datum over its nodes: how far it strays from the chord and when, and how much the chord rises.
    double pulse_height = 0, pulse_time = 0, end_change = 0;

    void read(Signal signal, int intervals) {
      const double first = signal(from), last = signal(to);
      end_change = std::max(end_change, std::abs(last - first));
      const auto time = [&](int k) { return k == intervals ? to : from + (to - from) * k / intervals; };
      std::vector<double> heights(intervals + 1);
      double before = first;
      for (int k = 1; k <= intervals; ++k) {
        const double after = signal(time(k));
        if (time(k - 1) < jump) bisect(signal, time(k - 1), time(k), before, after);
        const double height = std::abs(after - first - (last - first) * k / intervals);
        heights[k] = is_below(1e-9 * std::abs(after), height) ? height : 0;
        before = after;
      }
      const auto top = std::max_element(heights.begin(), heights.end());
      if (*top <= pulse_height) return;
      pulse_height = *top;
      const auto foot = std::find_if(heights.begin(), top, [&](double height) { return height > 1e-3 * *top; }) - 1;
      pulse_time = time(static_cast<int>((foot == heights.begin() ? top : foot) - heights.begin()));
    }

    /// Follows the half that has most of the change. Where the signal is smooth, soon neither has.
    void bisect(Signal signal, double early, double late, double before, double after) {
      while (is_below(1e-9 * std::max(std::abs(before), std::abs(after)) + 1e-100, std::abs(after - before))) {
        if (late - early <= resolution) {
          jump = std::min(jump, late);
          return;
        }
        const double middle = (early + late) / 2, value = signal(middle);
        const double left = std::abs(value - before), right = std::abs(after - value);
        if (!is_below(3 * std::min(left, right), std::max(left, right))) return;
        (left > right ? late : early) = middle;
        (left > right ? after : before) = value;
      }
    }
  };

  static std::vector<Datum> unsteady_data(const Interface& interface, const std::string& name,
                                          const Boundary& boundary) {
    std::vector<Datum> data;
    const auto add = [&](const Expression& expression) {
      if (!expression.unsteady()) return;
      data.push_back([&expression](const Point<Dim>& x, double time) { return expression(resized<3>(x), time); });
    };
    const auto add_phase = [&](const Expression& level) {
      if (!level.unsteady()) return;
      data.push_back([&](const Point<Dim>& x, double time) { return entering_phase(interface, level, x, time, name); });
    };
    const auto add_velocity = [&](const auto& kind) {
      if constexpr (requires { kind.velocity; }) {
        for (int axis = 0; axis < Dim; ++axis) add(kind.velocity[axis]);
      }
    };
    std::visit(add_velocity, boundary);
    if (const auto* wall = std::get_if<Wall>(&boundary)) {
      for (const Expression* angle : angles_of(*wall)) add(*angle);
    }
    if (const auto* inflow = std::get_if<Inflow>(&boundary)) add_phase(inflow->phase);
    if (const auto* open = std::get_if<Open>(&boundary)) {
      add(open->pressure);
      if (open->phase) add_phase(*open->phase);
    }
    return data;
  }

  /// The vertices and the middles of the edges.
  static std::vector<Point<Dim>> nodes_of(const Mesh<Dim>& mesh, const std::vector<Facet>& facets) {
    std::set<std::pair<int, int>> edges;
    for (const Facet facet : facets) {
      const auto& cell = mesh.cells()[facet.cell];
      for (int i = 0; i <= Dim; ++i) {
        for (int j = i; j <= Dim; ++j) {
          if (i != facet.side && j != facet.side) edges.insert(std::minmax(cell[i], cell[j]));
        }
      }
    }
    std::vector<Point<Dim>> nodes;
    nodes.reserve(edges.size());
    for (const auto& [from, to] : edges) nodes.push_back(0.5 * (mesh.vertices()[from] + mesh.vertices()[to]));
    return nodes;
  }

  Mesh<Dim> mesh_;
  std::vector<Side> sides_;
};

}  // namespace meniscus::detail
