// What a case changes in a mesh from a file: it closes a gap at the axis, and cuts the mesh along baffles.
#pragma once

#include <meniscus/mesh/mesh.hpp>
#include <set>
#include <string>

#include "tables.hpp"

namespace driver {

class MeshMending {
 public:
  /// `root` is the whole case. The notes and the warnings go to `source`.
  MeshMending(const Entry& root, MeshSource& source);

  /// Whether the case wants the file as it stands: by mesh.as_is, or by entries for the groups of its partitions.
  [[nodiscard]] bool as_is() const { return as_is_; }

  /// Before the data become a mesh.
  void close_gap_at_axis(meniscus::MeshData<2>& data) const;

  /// The inner groups whose entries make walls of them.
  template <int Dim>
  [[nodiscard]] std::set<std::string> baffles(const meniscus::Mesh<Dim>& mesh) const;

  /// After the cut. Where an entry has no boundary for a reason that lies in the file, says which.
  template <int Dim>
  void check_entries(const meniscus::Mesh<Dim>& mesh) const {
    for (const auto& name : boundaries_.keys()) check_entry(mesh, name);
  }

 private:
  template <int Dim>
  [[nodiscard]] bool is_baffle(const meniscus::Mesh<Dim>& mesh, const std::string& name) const;
  template <int Dim>
  void check_entry(const meniscus::Mesh<Dim>& mesh, const std::string& name) const;

  Entry boundaries_;
  MeshSource& source_;
  bool as_is_ = false;
};

}  // namespace driver
