#include "mesh_mending.hpp"

#include <algorithm>
#include <meniscus/io/gmsh_groups.hpp>
#include <meniscus/io/gmsh_partitions.hpp>
#include <meniscus/mesh/axis.hpp>

#include "text.hpp"

namespace driver {

using namespace meniscus;

namespace {

std::string note_on_baffle(const std::string& name) {
  return detail::gmsh::note_on(name) + "has facets inside the domain, which its entry makes a wall with two sides";
}

}  // namespace

MeshMending::MeshMending(const Entry& root, MeshSource& source) : boundaries_(root["boundary"]), source_(source) {
  const auto names = boundaries_.keys();
  const auto is_part = [](const std::string& name) { return detail::gmsh::whole_group(name).has_value(); };
  const Entry entry = root["mesh"]["as_is"];
  as_is_ = entry ? entry.flag() : std::any_of(names.begin(), names.end(), is_part);
}

void MeshMending::close_gap_at_axis(MeshData<2>& data) const {
  if (as_is_ || !data.axisymmetric) return;
  const double gap = move_onto_axis(data);
  if (gap == 0) return;
  source_.notes.push_back(fmt::format(
      "the mesh just misses the axis, by {:.3g}, so its nodes there are moved to x = 0; mesh.as_is keeps them", gap));
}

template <int Dim>
bool MeshMending::is_baffle(const Mesh<Dim>& mesh, const std::string& name) const {
  const Entry entry = boundaries_[name];
  if (!entry) return false;
  const bool has_type = entry.is(Value::Kind::table) && entry["type"].is(Value::Kind::text);
  const std::string type = has_type ? plain_word(entry["type"].text()) : "";
  const bool lets_pass = type == "inflow" || type == "open";
  if (mesh.data().boundaries.contains(name)) return !lets_pass && !as_is_;
  if (lets_pass) {
    entry.fail(
        "lies inside the domain, where it can only be a wall with two sides; give it the type `wall`, `no-slip` or "
        "`free-slip`, or remove the entry to let the flow pass");
  }
  return true;
}

template <int Dim>
void MeshMending::check_entry(const Mesh<Dim>& mesh, const std::string& name) const {
  if (mesh.boundaries().contains(name) || mesh.data().boundaries.contains(name)) return;
  const Entry entry = boundaries_[name];
  if (name == "unnamed" && !mesh.axis().empty()) {
    source_.warnings.push_back({Concern::data, entry.name() + " is ignored, since it lies on the axis; remove it"});
    entry.erase();
    return;
  }
  for (const auto& note : source_.notes) {
    if (note == note_on_baffle(name)) entry.fail("has only facets that other baffles take; remove it");
    if (note.starts_with(detail::gmsh::note_on(name))) entry.fail("is no boundary of the mesh: " + note);
  }
  std::vector<std::string> inner;
  for (const auto& group : mesh.data().interior) inner.push_back(group.first);
  if (!nearest(name, inner).empty()) {
    throw InputError(
        fmt::format("{}: the mesh has no boundary {}; {}", entry.place(), quote(name), suggestion(name, inner)));
  }
}

template <int Dim>
std::set<std::string> MeshMending::baffles(const Mesh<Dim>& mesh) const {
  std::set<std::string> names;
  for (const auto& [name, facets] : mesh.data().interior) {
    if (!is_baffle(mesh, name)) continue;
    names.insert(name);
    std::replace(source_.notes.begin(), source_.notes.end(), detail::gmsh::note_on_interior(name, facets.size()),
                 note_on_baffle(name));
  }
  return names;
}

template std::set<std::string> MeshMending::baffles(const Mesh<2>&) const;
template std::set<std::string> MeshMending::baffles(const Mesh<3>&) const;
template void MeshMending::check_entry(const Mesh<2>&, const std::string&) const;
template void MeshMending::check_entry(const Mesh<3>&, const std::string&) const;

}  // namespace driver
