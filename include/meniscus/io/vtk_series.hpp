/// @file
/// The PVD file, which lists the files of a time series.
#pragma once

#include <cstddef>
#include <filesystem>
#include <meniscus/io/atomic_file.hpp>
#include <meniscus/io/vtk_xml.hpp>
#include <string>
#include <utility>
#include <vector>

namespace meniscus {

/// One file of a time series.
struct VtkFrame {
  double time = 0;     ///< t
  std::string file{};  ///< Its path, relative to the folder of the PVD file.
};

namespace detail {

inline std::string pvd_entry(const VtkFrame& frame) {
  const auto& [time, file] = frame;
  require(is_finite(time), "the time of the frame {} must be finite, but is {}", file, time);
  return fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", time, xml_attribute(file));
}

inline std::string pvd_start(const std::vector<VtkFrame>& frames) {
  std::string text = vtk_file_start("Collection") + "<Collection>\n";
  for (const VtkFrame& frame : frames) text += pvd_entry(frame);
  return text;
}

inline constexpr const char* pvd_end = "</Collection>\n</VTKFile>\n";

}  // namespace detail

/// Writes the PVD file that lists a time series, atomically. For a list that grows frame by frame, take VtkSeries.
inline void write_pvd(const std::filesystem::path& path, const std::vector<VtkFrame>& frames) {
  write_atomically(path, detail::pvd_start(frames) + detail::pvd_end);
}

/// A PVD file that grows frame by frame, at the same mean cost for each, and is whole whenever the program dies.
///
/// It holds blanks before its closing tags. A new entry takes the place of some of them, and only when they run out
/// is the file replaced, by one of twice the size.
class VtkSeries {
 public:
  /// Goes on from the given frames. It writes nothing until add(), which replaces any file of that name.
  explicit VtkSeries(std::filesystem::path path, std::vector<VtkFrame> frames = {})
      : path_(std::move(path)), frames_(std::move(frames)) {}

  /// Lists one more frame. Write its file first. After an error the frame is not listed.
  void add(VtkFrame frame) {
    const std::string entry = detail::pvd_entry(frame);
    // A write within one sector is torn by neither a signal nor a power cut.
    constexpr std::size_t sector = 512;
    const std::size_t left = sector - used_ % sector;
    const std::size_t place = entry.size() <= left ? used_ : used_ + left;
    if (entry.size() <= sector && place + entry.size() <= room_ && is_as_left()) {
      detail::OutputFile(path_, 0).overwrite(place, entry);
      used_ = place + entry.size();
    } else {
      replace(detail::pvd_start(frames_) + entry);
    }
    frames_.push_back(std::move(frame));
  }

  /// Those that are listed.
  [[nodiscard]] const std::vector<VtkFrame>& frames() const { return frames_; }

 private:
  void replace(const std::string& start) {
    const std::string text = start + std::string(start.size(), ' ') + detail::pvd_end;
    write_atomically(path_, text);
    used_ = start.size();
    room_ = 2 * start.size();
    size_ = text.size();
  }

  /// Someone may have removed the file, or edited it.
  [[nodiscard]] bool is_as_left() const {
    std::error_code ignored;
    return std::filesystem::file_size(path_, ignored) == size_;
  }

  std::filesystem::path path_;
  std::vector<VtkFrame> frames_;
  std::size_t used_ = 0, room_ = 0, size_ = 0;  // in bytes: to the end of the entries, of the blanks, and of the file
};

}  // namespace meniscus
