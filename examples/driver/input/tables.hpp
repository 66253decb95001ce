// The readers of the tables of a case.
#pragma once

#include <filesystem>
#include <functional>
#include <meniscus/app/keys.hpp>
#include <string>
#include <vector>

#include "case.hpp"
#include "entry.hpp"

namespace driver {

/// A mesh that is built only once the rest of the case is known to be right, since that may take long.
struct MeshSource {
  int dimension = 0;
  std::function<AnyMesh()> build{};
  /// A cheaper mesh with the same bounds and boundaries, of which the named ones also have the same nodes.
  std::function<AnyMesh(const std::vector<std::string>&)> sketch{};
  /// Only for a box whose cells are left out: chooses them, for an adaptive mesh or else for a uniform one.
  std::function<void(const meniscus::Adaptation&, bool adapts)> choose_cells{};
  std::vector<std::string> notes{};
  std::vector<meniscus::Warning> warnings{};
};

/// Reads [mesh], and looks in [boundary] for the names of baffles.
MeshSource read_mesh(const Entry& root, const std::filesystem::path& folder);
void read_fluids(const Entry& table, int dimension, meniscus::Problem& problem);
/// If gravity changes, gives the fluids its strongest value, which the estimates go by.
void take_strongest_gravity(meniscus::Problem& problem, double end);
/// The model and the potential of [interface].
meniscus::Interface read_model(const Entry& table, int dimension);
/// The thickness, the mobility and the sizes of the cells. What the case leaves out is chosen, and written into it.
void read_numerics(const Entry& root, const MeshSource& source, Case& spec);
/// The s of the obstacle potential.
double read_penalty(const meniscus::app::Keys& keys);
meniscus::Initial read_initial(const Entry& table, int dimension);

/// Comes first, since a run that settles needs no scheme, and prefers the precise model.
Until read_until(const Entry& root);
/// The steps and the end.
void read_time(const Entry& table, Case& spec);
/// Turns the case into one that reaches its equilibrium fast.
void prepare_settling(const Entry& root, Case& spec);

/// Matches the entries with the boundaries of the mesh, and reads them into the problem.
void read_boundaries(const Entry& table, const AnyMesh& mesh, meniscus::Problem& problem,
                     std::vector<meniscus::Warning>& warnings);

/// The pressure of an open end, without its hydrostatic part. That is added once the mesh is built.
meniscus::Expression read_pressure(const Entry& entry);
/// `table` is [boundary].
void add_hydrostatic_pressures(const Entry& table, Case& spec);

/// Checks what sketches of the mesh can show. The case holds one of them so far.
void check_on_sketches(const Entry& root, const Case& spec, const MeshSource& source);

/// Refuses an inflow whose fluid cannot leave. `table` is [boundary].
void check_way_out(const Entry& table, const Case& spec, const MeshSource& source);

/// Checks what shows only on the whole mesh, and adds the warnings.
void check_on_mesh(const Entry& root, Case& spec);

}  // namespace driver
