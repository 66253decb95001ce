/// @file
/// From the bytes or the path of a Gmsh file to its contents, with those of the other pieces if it is one.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <filesystem>
#include <fstream>
#include <meniscus/io/gmsh_mesh.hpp>
#include <meniscus/io/gmsh_parser.hpp>
#include <meniscus/io/gmsh_partitions.hpp>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

namespace meniscus::detail::gmsh {

[[noreturn]] inline void refuse_piece(std::string_view name, std::int64_t number, std::string_view cause) {
  throw InputError(fmt::format(
      "{}: this is only piece {} of a mesh that is split into files, {}; or save it whole, without `-part_split`", name,
      number, cause));
}

/// Keeps the files that it has read, since their Contents point into them.
class Files {
 public:
  /// `bytes` and `name` must outlive it.
  Contents parse(std::string_view bytes, std::string_view name) {
    if (is_utf16(bytes)) bytes = texts_.emplace_back(from_utf16(bytes));
    if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
    if (bytes.find('\n') == std::string_view::npos) {  // Its lines end in CR alone, so it is text.
      std::string& text = texts_.emplace_back(bytes);
      std::replace(text.begin(), text.end(), '\r', '\n');
      bytes = text;
    }
    return Parser(scanners_.emplace_back(bytes, name)).parse();
  }

  /// This file alone.
  Contents read(const std::filesystem::path& path) {
    const std::string& name = texts_.emplace_back(path.string());
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    require(!error, "{}: cannot read the mesh: {}", name, error.message());
    require(size <= max_gmsh_file_size - size_, "{}: the mesh has {} bytes, but the limit is {}", name, size_ + size,
            max_gmsh_file_size);
    size_ += size;
    std::ifstream file(path, std::ios::binary);
    require(file.is_open(), "{}: cannot open the mesh; check the file's permissions", name);
    std::string& bytes = texts_.emplace_back(size, '\0');
    require(file.read(bytes.data(), static_cast<std::streamsize>(size)).good(), "{}: cannot read the mesh", name);
    return parse(bytes, name);
  }

  /// The whole mesh, which is the same from whichever of its pieces it is read.
  Contents read_whole(const std::filesystem::path& path, std::vector<std::string>& notes) {
    Contents given = read(path);
    const std::int64_t own = sole_owner(given);
    const std::uint64_t count = given.partitions;
    const auto sibling = [&](std::int64_t number) { return piece_path(path, own, number); };
    if (!is_piece(given) && !(own == 1 && count == 0 && is_there(sibling(2)))) return given;
    if (sibling(1).empty()) {
      refuse_piece(path.string(), own, "and has lost its name; keep all pieces as NAME_1.msh, NAME_2.msh and so on");
    }
    Contents whole;
    std::int64_t next = 1;
    for (; (count == 0 || std::cmp_less_equal(next, count)) && is_there(sibling(next)); ++next) {
      Contents piece = next == own ? std::exchange(given, {}) : read(sibling(next));
      require(sole_owner(piece) == next && piece.partitions == count,
              "{}: this is not piece {} of the same mesh as {}; remove the old files and split the mesh again",
              sibling(next).string(), next, path.filename().string());
      add_piece(whole, std::move(piece));
    }
    if (next <= own || (count > 0 ? std::cmp_less_equal(next, count) : lacks_nodes(whole))) {
      refuse_piece(path.string(), own,
                   fmt::format("and {} is missing; keep all pieces in one folder", sibling(next).filename().string()));
    }
    notes.push_back(fmt::format("the mesh is split into files, so all of {} to {} are read",
                                sibling(1).filename().string(), sibling(next - 1).filename().string()));
    return whole;
  }

 private:
  static bool is_there(const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::exists(path, ignored);
  }

  std::deque<std::string> texts_;
  std::deque<Scanner> scanners_;
  std::uintmax_t size_ = 0;
};

}  // namespace meniscus::detail::gmsh
