// The readers of the tables of a case.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "case.hpp"
#include "entry.hpp"

namespace driver {

/// A mesh that is built only once the rest of the case is known to be right, since that may take long.
struct MeshSource {
  int dimension = 0;
  std::function<AnyMesh()> build{};
  std::function<AnyMesh()> sketch{};  ///< A cheap mesh with the same boundaries.
  std::vector<std::string> notes{};
};

MeshSource read_mesh(const Entry& table, const std::filesystem::path& folder);
meniscus::Fluids read_fluids(const Entry& table, int dimension);
meniscus::Interface read_interface(const Entry& table, const meniscus::Fluids& fluids);
meniscus::Initial read_initial(const Entry& table, int dimension);

/// Matches the entries with the boundaries of the mesh, and reads them into the problem.
void read_boundaries(const Entry& table, const AnyMesh& mesh, meniscus::Problem& problem,
                     std::vector<meniscus::Warning>& warnings);

/// Checks what shows only on the mesh, and adds the warnings.
void check_on_mesh(const Entry& root, Case& spec);

/// Refuses an inflow whose fluid cannot leave. `table` is [boundary].
void check_way_out(const Entry& table, const Case& spec);

}  // namespace driver
