/// @file
/// Reads the words and numbers of a Gmsh file, as text or in binary, and says where it went wrong.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <meniscus/core/error.hpp>
#include <meniscus/core/read_number.hpp>
#include <string>
#include <string_view>

namespace meniscus::detail::gmsh {

/// The start of a word, fit for a message whatever its bytes.
inline std::string excerpt(std::string_view word) {
  std::string text(word.substr(0, 40));
  for (char& c : text) c = c >= ' ' && c <= '~' ? c : '?';
  return text;
}

class Scanner {
 public:
  Scanner(std::string_view bytes, std::string_view name) : bytes_(bytes), name_(name) {}

  /// Where the last word or number began.
  [[nodiscard]] std::size_t place() const { return place_; }

  [[noreturn]] void fail_at(std::size_t place, std::string_view cause) const {
    if (binary_) throw InputError(fmt::format("{}: at byte {}: {}", name_, place, cause));
    throw InputError(
        fmt::format("{}:{}: {}", name_, 1 + std::count(bytes_.data(), bytes_.data() + place, '\n'), cause));
  }
  [[noreturn]] void fail(std::string_view cause) const { fail_at(place_, cause); }

  [[nodiscard]] bool at_end() {
    while (next_ < bytes_.size() && is_space(bytes_[next_])) ++next_;
    return next_ == bytes_.size();
  }

  std::string_view word() {
    if (at_end()) fail_truncated();
    place_ = next_;
    while (next_ < bytes_.size() && !is_space(bytes_[next_])) ++next_;
    return bytes_.substr(place_, next_ - place_);
  }

  std::string_view rest_of_line() {
    const std::size_t end = bytes_.find('\n', next_);
    if (end == std::string_view::npos) fail_truncated();
    const std::string_view line = bytes_.substr(next_, end - next_);
    next_ = end + 1;
    return line;
  }

  /// In text, a record ends with its line.
  void end_record(std::string_view what) {
    if (binary_) return;
    const std::string_view rest = rest_of_line();
    if (!std::all_of(rest.begin(), rest.end(), is_space)) {
      fail(fmt::format("this line has too many numbers for {}, or the one before it too few", what));
    }
  }

  std::string_view open_section() {
    const std::string_view title = word();
    if (!title.starts_with('$')) fail(fmt::format("expected a section such as $Nodes, but found `{}`", excerpt(title)));
    section_ = title.substr(1);
    rest_of_line();
    return section_;
  }

  void close_section() {
    const std::string_view found = word();
    if (found == fmt::format("$End{}", section_) || found == fmt::format("$END{}", section_)) return;
    if (next_ == bytes_.size()) fail_truncated();
    fail(fmt::format("expected $End{}, but found `{}`; the section does not hold what its header counts",
                     excerpt(section_), excerpt(found)));
  }

  void skip_section() {
    const std::string closing = fmt::format("\n$End{}", section_);
    const std::size_t found = bytes_.find(closing, next_ - 1);
    if (found == std::string_view::npos) fail_truncated();
    next_ = found + closing.size();
  }

  /// Reads the integer 1 that shows the byte order. From here on numbers are binary.
  void start_binary(int size_bytes) {
    rest_of_line();
    binary_ = true;
    wide_ = size_bytes == 8;
    const auto one = raw<std::int32_t>();
    swapped_ = one == 0x01000000;
    if (one != 1 && !swapped_) fail("the binary header is damaged; copy the file again, unconverted");
  }
  [[nodiscard]] bool binary() const { return binary_; }

  /// A number that is text even in a binary file.
  template <class T>
  T text(std::string_view what) {
    const std::string_view found = word();
    if (next_ == bytes_.size() && found[0] != '$') fail_truncated();
    const char* end = found.data() + found.size();
    T value{};
    const auto result = read_number(found.data() + (found[0] == '+' ? 1 : 0), end, value);
    if (result.ec == std::errc{} && result.ptr == end) return value;
    fail(fmt::format("expected {}, but found `{}`{}", what, excerpt(found),
                     found[0] == '$'                               ? "; the section holds less than its header counts"
                     : found.find(',') != std::string_view::npos   ? "; write a decimal point, not a comma"
                     : result.ec == std::errc::result_out_of_range ? ", which is out of range"
                                                                   : ""));
  }
  int integer(std::string_view what) { return binary_ ? raw<std::int32_t>() : text<int>(what); }
  double real(std::string_view what) { return binary_ ? raw<double>() : text<double>(what); }
  std::uint64_t size(std::string_view what) {
    return !binary_ ? text<std::uint64_t>(what) : wide_ ? raw<std::uint64_t>() : raw<std::uint32_t>();
  }

  /// Refuses a count of things, each of at least `numbers` numbers, that the rest of the file cannot hold.
  [[nodiscard]] std::size_t plausible(std::uint64_t count, std::size_t numbers, std::string_view things) const {
    const std::size_t left = bytes_.size() - next_;
    if (count > left / (2 * numbers)) {
      fail(fmt::format("the header claims {} {}, but only {} bytes follow; the file is truncated or damaged", count,
                       things, left));
    }
    return count;
  }
  std::size_t count(std::size_t numbers, std::string_view things) {
    return plausible(size("a count"), numbers, things);
  }
  /// A count that is text even in a binary file, and has a line to itself.
  std::size_t count_line(std::size_t numbers, std::string_view things) {
    const std::size_t count = plausible(text<std::uint64_t>("a count"), numbers, things);
    rest_of_line();
    return count;
  }

 private:
  static bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

  [[noreturn]] void fail_truncated() const {
    fail_at(bytes_.size() - (bytes_.ends_with('\n') ? 1 : 0),
            fmt::format("the file is truncated: it ends within ${}; save the mesh again", excerpt(section_)));
  }

  template <class T>
  T raw() {
    if (bytes_.size() - next_ < sizeof(T)) fail_truncated();
    std::array<char, sizeof(T)> value{};
    std::copy_n(bytes_.data() + next_, sizeof(T), value.begin());
    if (swapped_) std::reverse(value.begin(), value.end());
    place_ = next_;
    next_ += sizeof(T);
    return std::bit_cast<T>(value);
  }

  std::string_view bytes_, name_, section_;
  std::size_t next_ = 0, place_ = 0;
  bool binary_ = false, wide_ = true, swapped_ = false;
};

}  // namespace meniscus::detail::gmsh
