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
  /// None is larger than `largest`.
  std::function<void(const meniscus::Adaptation&, bool adapts, double largest)> choose_cells{};
  /// Only where there are patches: takes the size of the cells at their rims.
  std::function<void(double)> refine_rims{};
  std::vector<std::string> notes{};
  std::vector<meniscus::Warning> warnings{};
};

/// Comes first, since all else may use them.
void read_parameters(const Entry& root);
/// Of a solid, a patch or a probe.
std::string read_name(const Entry& entry);

/// A path of the case, which counts from `folder`. A near miss among the files with this extension is suggested.
std::filesystem::path find_file(const Entry& entry, const std::filesystem::path& folder, std::string_view extension);
/// Reads the box with its solids or the file of [mesh], and looks in [boundary] for the names of baffles. The source
/// adds to `kept`, which must outlive it.
MeshSource read_mesh(const Entry& root, const std::filesystem::path& folder, Kept& kept);
/// The same, with its patches and without its closed pores.
MeshSource read_geometry(const Entry& root, const std::filesystem::path& folder, Kept& kept);
/// Takes out the entries for those sides of the box that solids or patches cover.
void drop_covered_sides(const Entry& root, Case& spec);

/// Whether the case has [heat] with a tension_slope other than zero.
bool heat_moves_interface(const Entry& root);

void read_fluids(const Entry& table, int dimension, meniscus::Problem& problem);
/// A number, or the viscosity at rest of a law.
double read_viscosity(const Entry& entry);
/// Gives each fluid with a law a viscosity that is typical of the case, and adds the term. `table` is [fluids].
void read_shear_laws(const Entry& table, Case& spec);
/// [heat] and [surfactant], with their keys in [boundary]. It needs the whole mesh.
void read_companions(const Entry& root, Case& spec);
/// If gravity changes, gives the fluids its strongest value, which the estimates go by.
void take_strongest_gravity(meniscus::Problem& problem, double end);
/// The model and the potential of [interface].
meniscus::Interface read_model(const Entry& table, int dimension, bool tension_varies);
/// The thickness, the mobility and the sizes of the cells. What the case leaves out is chosen, and written into it.
void read_numerics(const Entry& root, const MeshSource& source, Case& spec);
/// The s of the obstacle potential.
double read_penalty(const meniscus::app::Keys& keys);
void read_initial(const Entry& table, const std::filesystem::path& folder, Case& spec);
/// The length for which the run in initial.from chose its thickness, if it did.
std::optional<double> earlier_length(const Case& spec);
/// That run's φ is kept only if the interface has the same profile, and a companion only if it has the same start.
void choose_what_is_kept(const Entry& root, Case& spec);
void read_output(const Entry& root, Case& spec);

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
