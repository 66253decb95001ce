/// @file
/// Tables of comma-separated values that grow row by row, and that a resumed run can continue.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <cstdint>
#include <filesystem>
#include <meniscus/io/atomic_file.hpp>
#include <meniscus/io/read_back.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus {

/// Whole lines of a table, built cell by cell.
class CsvRows {
 public:
  /// Adds a number, with as many digits as it takes to read it back exactly.
  CsvRows& number(double value) {
    start_cell();
    text_ += detail::is_nan(value) ? "nan" : fmt::format("{}", value);
    return *this;
  }

  /// Adds a name. One that a spreadsheet would run as a formula gets an apostrophe in front.
  CsvRows& text(std::string_view name) {
    start_cell();
    const auto first = name.find_first_not_of(" \t\r\n");
    const bool formula = name.starts_with('\t') || name.starts_with('\r') ||
                         (first != std::string_view::npos && first == name.find_first_of("=+-@"));
    const bool quoted = name.find_first_of(",;\"\t\r\n") != std::string_view::npos;
    if (quoted) text_ += '"';
    if (formula) text_ += '\'';
    for (const char letter : name) text_.append(letter == '"' ? 2 : 1, letter);
    if (quoted) text_ += '"';
    return *this;
  }

  /// Ends the row.
  CsvRows& end_row() {
    text_ += '\n';
    whole_ = text_.size();
    in_row_ = false;
    return *this;
  }

  /// The rows that were ended.
  [[nodiscard]] std::string str() const { return text_.substr(0, whole_); }

 private:
  void start_cell() {
    if (in_row_) text_ += ',';
    in_row_ = true;
  }

  std::string text_;
  std::size_t whole_ = 0;
  bool in_row_ = false;
};

/// How far a table had come. Keep it in a checkpoint.
struct CsvMark {
  std::uint64_t size = 0;      ///< In bytes.
  std::uint32_t checksum = 0;  ///< Of those bytes.
};

namespace detail {

/// Returns the mark, if the table is as it was up to there.
inline CsvMark require_intact(const std::filesystem::path& path, CsvMark mark) {
  const std::string bytes = read_start(path, mark.size);
  require(bytes.size() == mark.size && crc32(bytes) == mark.checksum,
          "{} was cut short or edited since the checkpoint, so it cannot be continued; restore it", path.string());
  return mark;
}

}  // namespace detail

/// A table on disk. Rows reach the system at once, and a write that fails leaves none of them.
class CsvFile {
 public:
  /// Starts a table, in place of any file of that name.
  [[gnu::cold]] CsvFile(const std::filesystem::path& path, const std::vector<std::string>& columns)
      : file_(path, O_CREAT | O_TRUNC | O_APPEND) {
    CsvRows header;
    for (const auto& column : columns) header.text(column);
    append(header.end_row());
  }

  /// Continues a table, and drops the rows behind the mark. Throws InputError if those before it have changed.
  CsvFile(const std::filesystem::path& path, CsvMark mark)
      : mark_(detail::require_intact(path, mark)), file_(path, O_APPEND) {
    file_.truncate(mark.size);
  }

  /// Adds rows.
  void append(const CsvRows& rows) {
    const std::string bytes = rows.str();
    file_.append(mark_.size, bytes);
    mark_ = {mark_.size + bytes.size(), detail::crc32(bytes, mark_.checksum)};
  }

  /// Waits until all rows are on the disk, and says how far they go.
  CsvMark sync() {
    file_.sync();
    return mark_;
  }

 private:
  CsvMark mark_;
  detail::OutputFile file_;
};

}  // namespace meniscus
