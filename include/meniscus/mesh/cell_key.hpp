/// @file
/// The name of a cell in any refinement of a coarse mesh.
#pragma once

#include <compare>
#include <cstdint>
#include <utility>

namespace meniscus::detail {

/// Keys sort as a walk through the Forest meets their cells. So the cells within a larger one follow it without a gap.
struct CellKey {
  static constexpr int bits = 62;

  std::int64_t root = 0;   // the coarse cell
  std::uint64_t path = 0;  // from its highest bit down, the half that each bisection led into
  std::int64_t generation = 0;

  using Place = std::pair<std::int64_t, std::uint64_t>;
  /// Where the cell begins and ends on the walk.
  [[nodiscard]] Place start() const { return {root, path}; }
  [[nodiscard]] Place end() const { return {root, path + (std::uint64_t{1} << (bits - generation))}; }

  /// The half that the bisection of this generation led into.
  [[nodiscard]] int half_at(int step) const { return static_cast<int>(path >> (bits - 1 - step) & 1U); }
  [[nodiscard]] CellKey half(int which) const {
    return {root, path | static_cast<std::uint64_t>(which) << (bits - 1 - generation), generation + 1};
  }

  auto operator<=>(const CellKey&) const = default;  // NOLINT(modernize-use-nullptr): it flags the implicit < 0
};

}  // namespace meniscus::detail
