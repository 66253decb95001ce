/// @file
/// The keys of a case file that a module of one's own reads.
#pragma once

#include <meniscus/model/expression.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus::app {

/// One table of a case. A key that is read is thereby allowed, gets its default in summary.json, and must not change
/// when a run resumes. Each function throws InputError, with the file, the line and the key, if the value is missing or
/// of the wrong kind.
class Keys {
 public:
  virtual ~Keys() = default;

  /// Whether the key is given.
  [[nodiscard]] virtual bool has(std::string_view key) const = 0;
  /// A number, of a size up to 10⁶⁰.
  [[nodiscard]] virtual double number(std::string_view key, std::optional<double> fallback = {}) const = 0;
  /// A number from 10⁻⁶⁰ to 10⁶⁰.
  [[nodiscard]] virtual double positive(std::string_view key, std::optional<double> fallback = {}) const = 0;
  /// True or false. It is false if it is missing.
  [[nodiscard]] virtual bool flag(std::string_view key) const = 0;
  /// One of the choices, which are written in lower case and with `-` between words.
  [[nodiscard]] virtual std::string word(std::string_view key, const std::vector<std::string>& choices) const = 0;
  /// A number, or a formula in x, y, z and t.
  [[nodiscard]] virtual Expression expression(std::string_view key) const = 0;
  /// One of those for each axis. It is zero if it is missing.
  [[nodiscard]] virtual VectorExpression vector(std::string_view key) const = 0;
  /// Throws "FILE:LINE: KEY complaint", for a value that is out of its range.
  [[noreturn]] virtual void refuse(std::string_view key, std::string_view complaint) const = 0;
};

}  // namespace meniscus::app
