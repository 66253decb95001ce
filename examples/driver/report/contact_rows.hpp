// contacts.csv, read one step at a time.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <vector>

#include "table.hpp"

namespace driver {

inline constexpr std::array<const char*, 4> contact_columns{"x", "y", "z", "angle"};
using Contact = std::array<double, 4>;
using Contacts = std::vector<Contact>;
using WallContacts = std::map<std::string, Contacts>;

/// Calls visit(time, walls) for each step in the table, and once without walls for each spell without contact. The
/// table has every step in 2D. In 3D only `dry_times`, which ascend, can tell of such a spell.
template <class Visit>
void for_contact_steps(TableReader& table, const std::vector<double>& dry_times, const Visit& visit) {
  std::array<std::size_t, 4> columns{};
  for (std::size_t k = 0; k < columns.size(); ++k) columns[k] = table.column(contact_columns[k]);
  const std::size_t step_column = table.column("step"), time_column = table.column("t");
  const std::size_t boundary_column = table.column("boundary");

  WallContacts walls;
  double step = 0, time = 0;
  while (table.next()) {
    const double next_step = table.number(step_column), next_time = table.number(time_column);
    if (next_step != step && !walls.empty()) {
      visit(time, walls);
      walls.clear();
      const auto dry = std::upper_bound(dry_times.begin(), dry_times.end(), time);
      const bool parted = table.has("z") ? dry != dry_times.end() && *dry < next_time : next_step > step + 1;
      if (parted) visit((time + next_time) / 2, walls);
    }
    step = next_step;
    time = next_time;
    Contact& contact = walls[std::string(table.text(boundary_column))].emplace_back();
    for (std::size_t k = 0; k < columns.size(); ++k) contact[k] = table.number(columns[k]);
  }
  if (!walls.empty()) visit(time, walls);
}

}  // namespace driver
