/// @file
/// The two tables of a run: its history and its contact points.
#pragma once

#include <filesystem>
#include <meniscus/io/csv.hpp>
#include <meniscus/measure/contact_points.hpp>
#include <meniscus/measure/ledger.hpp>
#include <meniscus/measure/measures.hpp>
#include <meniscus/model/expression.hpp>
#include <meniscus/model/state.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace meniscus {
namespace detail {

inline std::string header_of(const std::filesystem::path& path, CsvMark mark) {
  const std::string start = read_start(path, std::min<std::uint64_t>(mark.size, 65536));
  return start.substr(0, start.find('\n'));
}

}  // namespace detail

/// The energy, the ledger and the measures of the drop, one row a step.
template <int Dim>
class History {
 public:
  /// Starts the table. The first row sets the interface energy that `stretching` refers to.
  explicit History(const std::filesystem::path& path) : file_(path, columns({})) {}
  /// The same, with a column at the end for each of these numbers, as term_measures() gives them.
  History(const std::filesystem::path& path, const NamedNumbers& more)
      : file_(path, columns(more)), more_(more.size()) {}
  /// Continues the table from a mark, given the interface energy of its first row. It keeps the columns that it has.
  History(const std::filesystem::path& path, CsvMark mark, double first_interface_energy)
      : file_(path, mark), first_interface_energy_(first_interface_energy) {
    const std::string header = detail::header_of(path, mark);
    const std::size_t content = header.find(",content");
    has_content_ = content != std::string::npos;
    if (has_content_) more_ = std::count(header.begin() + content + 1, header.end(), ',');
  }

  /// Adds the row of a step. That of step 0 takes `Ledger{.before = E, .after = E}`.
  void write(const State<Dim>& state, const Ledger& ledger, const Measures<Dim>& measures) {
    write(state, ledger, measures, {});
  }
  /// The same, with the numbers of the further columns.
  void write(const State<Dim>& state, const Ledger& ledger, const Measures<Dim>& measures, const NamedNumbers& more) {
    detail::require(more.size() == more_, "the history has {} further columns, but got {} numbers", more_, more.size());
    if (!first_interface_energy_) first_interface_energy_ = ledger.after.interface;
    CsvRows row;
    each_column({state.step, state.time, state.mesh().total_cell_count(), *first_interface_energy_, ledger, measures},
                [&](const auto& /*name*/, double value) { row.number(value); });
    if (has_content_) row.number(measures.content);
    for (const auto& entry : more) row.number(entry.second);
    file_.append(row.end_row());
  }
  /// Measures the state, and adds the row of its step.
  void write(const State<Dim>& state, const Ledger& ledger) { write(state, ledger, measure(state)); }

  /// Waits until all rows are on the disk, and says how far they go.
  CsvMark sync() { return file_.sync(); }

 private:
  struct Row {
    long step = 0;
    double time = 0;
    long cells = 0;
    double first_interface_energy = 0;
    Ledger ledger{};
    Measures<Dim> measures{};
  };

  template <class Visit>
  static void each_column(const Row& row, const Visit& visit) {
    const auto components = [&](const std::string& name, const Point<Dim>& vector) {
      for (int i = 0; i < Dim; ++i) visit(name + '_' + "xyz"[i], vector[i]);
    };
    const Energy& energy = row.ledger.after;
    const bool stretches = row.first_interface_energy > 0 && energy.interface > 0 && row.measures.interface_area > 0;
    visit("step", static_cast<double>(row.step));
    visit("t", row.time);
    visit("energy", energy.total());
    visit("kinetic_energy", energy.kinetic);
    visit("interface_energy", energy.interface);
    visit("wall_energy", energy.wall);
    visit("physical_dissipation", row.ledger.physical_dissipation);
    visit("gravity_work", row.ledger.gravity_work);
    visit("boundary_work", row.ledger.boundary_work);
    visit("remesh_energy", row.ledger.remesh_energy);
    visit("numerical_dissipation", row.ledger.numerical_dissipation());
    visit("phase_integral", row.measures.phase_integral);
    components("centroid", row.measures.centroid);
    components("velocity", row.measures.velocity);
    visit("stretching", stretches ? row.first_interface_energy / energy.interface : detail::not_a_number());
    visit("drop_volume", row.measures.drop_volume);
    components("drop_centroid", row.measures.drop_centroid);
    components("drop_velocity", row.measures.drop_velocity);
    visit("interface_area", row.measures.interface_area);
    visit("max_speed", row.measures.max_speed);
    visit("cells", static_cast<double>(row.cells));
  }

  static std::vector<std::string> columns(const NamedNumbers& more) {
    std::vector<std::string> names;
    each_column(Row{}, [&](std::string name, double /*value*/) { names.push_back(std::move(name)); });
    names.emplace_back("content");
    for (const auto& entry : more) {
      const std::string& name = entry.first;
      const bool plain = !name.empty() && name.size() <= 40 &&
                         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
      detail::require(plain, "the name of the column `{}` must have 1 to 40 letters in lower case, digits or `_`",
                      name);
      detail::require(std::find(names.begin(), names.end(), name) == names.end(),
                      "the history has a column `{}` already", name);
      names.push_back(name);
    }
    return names;
  }

  CsvFile file_;
  std::optional<double> first_interface_energy_;
  bool has_content_ = true;  // the tables of release 1.0 end before it
  std::size_t more_ = 0;
};

/// The columns of a ContactHistory.
enum class ContactColumns {
  chord_angle,  ///< They end with `angle`.
  both_angles   ///< `apparent_angle` follows that.
};

/// The contact points, one row each, with their angles in degrees.
template <int Dim>
class ContactHistory {
 public:
  /// Starts the table.
  explicit ContactHistory(const std::filesystem::path& path, ContactColumns which = ContactColumns::chord_angle)
      : file_(path, columns(which)), has_apparent_angle_(which == ContactColumns::both_angles) {}
  /// Continues the table from a mark. It keeps the columns that it has.
  ContactHistory(const std::filesystem::path& path, CsvMark mark)
      : file_(path, mark), has_apparent_angle_(detail::header_of(path, mark).ends_with(",apparent_angle")) {}

  /// Adds the points of a step.
  void write(const State<Dim>& state, const std::vector<ContactPoint<Dim>>& points) {
    CsvRows rows;
    for (const auto& point : points) {
      rows.number(static_cast<double>(state.step)).number(state.time).text(point.boundary);
      for (int i = 0; i < Dim; ++i) rows.number(point.position[i]);
      rows.number(point.angle / degrees(1));
      if (has_apparent_angle_) rows.number(point.apparent_angle / degrees(1));
      rows.end_row();
    }
    file_.append(rows);
  }

  /// Waits until all rows are on the disk, and says how far they go.
  CsvMark sync() { return file_.sync(); }

 private:
  static std::vector<std::string> columns(ContactColumns which) {
    std::vector<std::string> names{"step", "t", "boundary", "x", "y"};
    if (Dim == 3) names.emplace_back("z");
    names.emplace_back("angle");
    if (which == ContactColumns::both_angles) names.emplace_back("apparent_angle");
    return names;
  }

  CsvFile file_;
  bool has_apparent_angle_;
};

}  // namespace meniscus
