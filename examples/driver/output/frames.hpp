// The frames of a run, and fields.pvd, which lists them.
#pragma once

#include <meniscus/io/vtk_series.hpp>
#include <meniscus/model/state.hpp>
#include <vector>

#include "folder.hpp"

namespace driver {

/// All processes make each call. The folder must outlive it.
template <int Dim>
class Frames {
 public:
  /// Goes on from frames at these times, and removes any later ones.
  Frames(const Folder& folder, const meniscus::Mesh<Dim>& mesh, std::vector<double> times = {});

  /// Writes and lists the next frame, at a cost that does not grow with their number.
  void add(const meniscus::Level<Dim>& state);
  /// Writes the list anew, without its room to grow and without frames that someone has removed.
  void tidy();

  [[nodiscard]] const std::vector<double>& times() const { return times_; }

 private:
  void list_anew();

  const Folder& folder_;
  std::vector<double> times_;
  std::optional<meniscus::VtkSeries> series_;  // on the first process
  int pieces_;                                 // of each frame, or 0 for a plain VTU file
};

}  // namespace driver
