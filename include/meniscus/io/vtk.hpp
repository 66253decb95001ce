/// @file
/// Fields as VTK's XML files, for ParaView and VisIt.
#pragma once

#include <algorithm>
#include <filesystem>
#include <meniscus/io/vtk_series.hpp>
#include <meniscus/io/vtk_xml.hpp>
#include <meniscus/model/phase_field.hpp>
#include <string>
#include <unordered_map>
#include <vector>

namespace meniscus {
namespace detail {

struct CellRange {
  int begin = 0, end = 0;
};

}  // namespace detail

/// A VTU file of named fields: `VtuFile(mesh).add("u", u).add("error", error).write("poisson.vtu")`.
///
/// Its cells are quadratic and its numbers double, so it holds P1 and P2 fields exactly. Its first points are the
/// vertices of the mesh, in their order. Points and vectors have three components, also in 2D.
template <int Dim>
class VtuFile {
 public:
  /// The mesh, with no field yet.
  explicit VtuFile(const Mesh<Dim>& mesh) : VtuFile(mesh, {0, mesh.cell_count()}) {}

  /// @cond
  VtuFile(const Mesh<Dim>& mesh, detail::CellRange cells) : mesh_(mesh) {
    const bool whole = mesh.communicator() == nullptr && cells.end - cells.begin == mesh.cell_count();
    if (whole) sources_.resize(mesh.vertices().size());
    // Not the nodes of a Space: the two sides of a periodic seam need points of their own.
    std::unordered_map<std::int64_t, int> middles;
    middles.reserve(2 * static_cast<std::size_t>(cells.end - cells.begin));
    for (int cell = cells.begin; cell < cells.end; ++cell) {
      const bool mirrored = detail::SimplexGeometry<Dim>(mesh.corners(cell)).determinant < 0;
      for (int node = 0; node < Element::node_count; ++node) {
        std::array<int, 2> ends = Element::ends(node);
        for (int& end : ends) end = mirrored && end < 2 ? 1 - end : end;
        const auto [low, high] = std::minmax(mesh.cells()[cell][ends[0]], mesh.cells()[cell][ends[1]]);
        const auto key = static_cast<std::int64_t>(low) << 32 | high;
        const bool vertex = low == high && whole;
        const int point = vertex ? low : middles.try_emplace(key, sources_.size()).first->second;
        sources_.resize(std::max<std::size_t>(sources_.size(), point + 1));
        sources_[point] = {cell, ends};
        connectivity_.push_back(point);
      }
    }
  }
  /// @endcond

  /// Gives the file a time, in the problem's unit, which viewers show also without a PVD file. It must be finite.
  VtuFile& at_time(double time) {
    field_data_ = detail::vtk_time(time);
    return *this;
  }

  /// Adds a copy of a field on the same mesh as point data.
  template <int Degree, int Components, class E>
  VtuFile& add(const std::string& name, const Field<Dim, Degree, Components, E>& field) {
    detail::require(field.mesh() == mesh_, "the field `{}` lives on another mesh than the VTU file", name);
    static_cast<void>(detail::xml_attribute(name));
    for (const Array& array : point_data_)
      detail::require(array.name != name, "the VTU file already has a field `{}`; choose another name", name);
    std::vector<double> values;
    for (const auto& [cell, ends] : sources_) {
      std::array<double, Dim + 1> place{};
      for (const int end : ends) place[end] += 0.5;
      append(values, field.in_cell(cell, place));
    }
    point_data_.push_back({name, Components == 1 ? 1 : 3, std::move(values)});
    return *this;
  }

  /// Writes the file, atomically. On a distributed mesh all processes call it, and write one file together.
  void write(const std::filesystem::path& path) const { write(path, mesh_.communicator()); }

  /// @cond
  void write(const std::filesystem::path& path, const detail::Communicator* communicator) const {
    const detail::CommunicatorScope scope(communicator);
    const auto first_point = detail::starts_over_ranks(std::ssize(sources_));
    const auto first_cell = detail::starts_over_ranks(std::ssize(connectivity_) / Element::node_count);
    detail::require(first_point.back() <= INT32_MAX,
                    "a VTU file holds at most 2^31 points; write the frames in pieces");
    std::vector<double> points;
    for (const auto& [cell, ends] : sources_) {
      const auto x = mesh_.corners(cell);
      append(points, 0.5 * (x[ends[0]] + x[ends[1]]));
    }
    std::vector<std::int32_t> connectivity = connectivity_;
    for (std::int32_t& point : connectivity) point += static_cast<std::int32_t>(first_point[detail::rank_in_scope()]);
    std::vector<std::int64_t> offsets(connectivity.size() / Element::node_count);
    for (long cell = first_cell[detail::rank_in_scope()]; std::int64_t & offset : offsets)
      offset = ++cell * Element::node_count;
    constexpr std::uint8_t quadratic_triangle = 22, quadratic_tetrahedron = 24;

    detail::VtkText text;
    text.add(detail::vtk_file_start("UnstructuredGrid") + "<UnstructuredGrid>\n" + field_data_);
    text.add(fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<PointData>\n", first_point.back(),
                         first_cell.back()));
    for (const Array& array : point_data_) text.add_array(array.name, array.components, array.values);
    text.add("</PointData>\n<Points>\n");
    text.add_array("Points", 3, points);
    text.add("</Points>\n<Cells>\n");
    text.add_array("connectivity", 1, connectivity);
    text.add_array("offsets", 1, offsets);
    text.add_array("types", 1, std::vector(offsets.size(), Dim == 2 ? quadratic_triangle : quadratic_tetrahedron));
    text.add("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    std::move(text).write(path);
  }
  /// @endcond

 private:
  struct Array {
    std::string name;
    int components;
    std::vector<double> values;
  };
  using Element = Lagrange<Dim, 2>;
  struct Source {
    int cell;
    std::array<int, 2> ends;  // the point lies halfway between these corners of the cell
  };

  static void append(std::vector<double>& values, double value) { values.push_back(value); }
  static void append(std::vector<double>& values, const Point<Dim>& value) {
    for (int i = 0; i < 3; ++i) values.push_back(resized<3>(value)[i]);
  }

  Mesh<Dim> mesh_;
  std::vector<Source> sources_;
  std::vector<std::int32_t> connectivity_;
  std::vector<Array> point_data_;
  std::string field_data_;
};

namespace detail {

template <int Dim>
VtuFile<Dim> vtu_of(const Level<Dim>& level, CellRange cells) {
  VtuFile<Dim> file(level.mesh(), cells);
  file.at_time(level.time)
      .add("phase", quadratic_phase(level))
      .add("chemical_potential", level.chemical_potential)
      .add("velocity", level.velocity)
      .add("pressure", level.pressure);
  for (const auto& [name, field] : level.companions) file.add(name, field);
  return file;
}

/// The name of a piece of a PVTU file, which lies beside it.
inline std::string piece_name(const std::filesystem::path& pvtu, int piece) {
  return fmt::format("{}_{}.vtu", pvtu.stem().string(), piece);
}

/// The file that joins the pieces of a level.
template <int Dim>
void write_pvtu(const std::filesystem::path& path, int pieces, const Level<Dim>& level) {
  const auto array = [](std::string_view name, int components) {
    return fmt::format("<PDataArray type=\"Float64\" Name=\"{}\"{}/>\n", xml_attribute(name),
                       vtk_components(components));
  };
  std::string text = vtk_file_start("PUnstructuredGrid") + "<PUnstructuredGrid GhostLevel=\"0\">\n";
  text += vtk_time(level.time) + "<PPointData>\n";
  text += array("phase", 1) + array("chemical_potential", 1) + array("velocity", 3) + array("pressure", 1);
  for (const auto& entry : level.companions) text += array(entry.first, 1);
  text += "</PPointData>\n<PPoints>\n" + array("Points", 3) + "</PPoints>\n";
  for (int piece = 0; piece < pieces; ++piece) {
    text += fmt::format("<Piece Source=\"{}\"/>\n", xml_attribute(piece_name(path, piece)));
  }
  write_atomically(path, text + "</PUnstructuredGrid>\n</VTKFile>\n");
}

/// Writes a PVTU file, and that many pieces beside it. With as many processes, each writes one.
template <int Dim>
void write_in_pieces(const std::filesystem::path& path, const Level<Dim>& level, int pieces) {
  const Mesh<Dim>& mesh = level.mesh();
  const CommunicatorScope scope(mesh.communicator());
  const int rank = rank_in_scope(), ranks = ranks_in_scope();
  const auto piece_path = [&](long piece) { return path.parent_path() / piece_name(path, static_cast<int>(piece)); };
  if (pieces < ranks) {
    for (int piece = 0; piece < pieces; ++piece) {
      vtu_of(level, {0, long{rank} * pieces / ranks == piece ? mesh.cell_count() : 0}).write(piece_path(piece));
    }
  } else {
    const long first = share_start(pieces, rank), count = share_start(pieces, rank + 1) - first;
    const auto first_cell = [&](long k) { return static_cast<int>(mesh.cell_count() * k / count); };
    fail_together([&] {
      for (long k = 0; k < count; ++k)
        vtu_of(level, {first_cell(k), first_cell(k + 1)}).write(piece_path(first + k), nullptr);
    });
  }
  fail_together([&] {
    if (rank == 0) write_pvtu(path, pieces, level);
  });
}

}  // namespace detail

/// Writes `phase`, `chemical_potential`, `velocity`, `pressure` and any companions as a VtuFile, with the time of the
/// level.
template <int Dim>
void write_vtu(const std::filesystem::path& path, const Level<Dim>& level) {
  detail::vtu_of(level, {0, level.mesh().cell_count()}).write(path);
}

}  // namespace meniscus
