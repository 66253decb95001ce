/// @file
/// Fields as VTK's XML files, for ParaView and VisIt.
#pragma once

#include <filesystem>
#include <meniscus/model/state.hpp>
#include <string>
#include <vector>

namespace meniscus {

/// Writes `phase`, `chemical_potential`, `velocity` and `pressure` as a VTU file, atomically.
template <int Dim>
void write_vtu(const std::filesystem::path& path, const Level<Dim>& level);

/// One file of a time series.
struct VtkFrame {
  double time = 0;     ///< t
  std::string file{};  ///< Its path, relative to the folder of the PVD file.
};

/// Writes the PVD file that lists a time series, atomically.
void write_pvd(const std::filesystem::path& path, const std::vector<VtkFrame>& frames);

}  // namespace meniscus
