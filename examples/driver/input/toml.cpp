// toml++ 3.3 asserts, or with NDEBUG assumes, things that are false for some broken input, just before it reports that
// input properly. So it is compiled here, with both turned off.
#undef NDEBUG
#undef TOML_HEADER_ONLY
#undef TOML_SHARED_LIB
#define TOML_ASSERT(condition) static_cast<void>(0)
#define TOML_ENABLE_FORMATTERS 0
#include <toml++/toml.h>

#include <algorithm>
#include <charconv>
#include <meniscus/core/error.hpp>

#include "limits.hpp"
#include "syntax.hpp"
#include "text.hpp"
#include "value.hpp"

namespace driver {
namespace {

using meniscus::InputError;
using meniscus::detail::require;
using Kind = Value::Kind;

Value::Comma comma_between(const toml::node& before, const toml::node& node) {
  const toml::source_position end = before.source().end, begin = node.source().begin;
  if (!before.is_integer() || !node.is_integer()) return Value::Comma::other;
  return begin.line == end.line && begin.column == end.column + 1 ? Value::Comma::tight : Value::Comma::spaced;
}

Value convert(const toml::node& node, const Locator& locate) {
  Value value{.kind = Kind::date, .place = locate(node.source().begin.line)};
  if (const auto* table = node.as_table()) {
    value.kind = Kind::table;
    for (const auto& [key, item] : *table) value.items.emplace_back(convert(item, locate)).key = key.str();
  } else if (const auto* array = node.as_array()) {
    value.kind = Kind::array;
    for (std::size_t i = 0; i < array->size(); ++i) {
      value.items.push_back(convert((*array)[i], locate));
      if (i > 0) value.items.back().comma = comma_between((*array)[i - 1], (*array)[i]);
    }
  } else if (const auto* text = node.as_string()) {
    value.kind = Kind::text;
    value.text = text->get();
  } else if (const auto* flag = node.as_boolean()) {
    value.kind = Kind::boolean;
    value.number = flag->get() ? 1 : 0;
  } else if (node.is_number()) {
    value.kind = Kind::number;
    value.number = node.is_integer() ? static_cast<double>(node.as_integer()->get()) : node.as_floating_point()->get();
  }
  return value;
}

Value parse(std::string_view text, const Locator& locate) {
  const std::string mended = mended_toml(text, locate);
  try {
    return convert(toml::parse(mended), locate);
  } catch (const toml::parse_error& error) {
    const toml::source_position at = error.source().begin;
    const std::string hint = syntax_hint(mended, at.line, at.column);
    throw InputError(fmt::format("{}: not valid TOML at column {} ({}){}{}", locate(at.line), at.column,
                                 error.description(), hint.empty() ? "" : "; ", hint));
  }
}

Value setting_value(std::string_view text, const std::string& place) {
  try {
    const Value line = parse("value = " + std::string(text), [&](std::size_t) { return place; });
    if (line.items.size() == 1 && line.items[0].kind != Kind::date) return line.items[0];
  } catch (const InputError&) {
    if (text.find_first_of("[{\"'") == 0) throw;
  }
  // A shell has taken the quotes off a bare word, and TOML refuses numbers such as `.5`.
  Value value{.kind = Kind::number, .place = place};
  const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), value.number);
  if (failure == std::errc() && end == text.data() + text.size()) return value;
  return {.kind = Kind::text, .place = place, .text = std::string(text)};
}

/// `boundary."left wall".type` and `initial.drop[0].radius` have three and four parts.
std::vector<std::string> key_parts(std::string_view key) {
  std::vector<std::string> parts(1);
  char open_quote = 0;
  for (const char letter : key) {
    if (open_quote != 0 ? letter == open_quote : letter == '"' || letter == '\'') {
      open_quote = open_quote != 0 ? '\0' : letter;
    } else if (open_quote == 0 && (letter == '.' || letter == '[')) {
      parts.emplace_back();
    } else if (open_quote != 0 || letter != ']') {
      parts.back() += letter;
    }
  }
  return parts;
}

Value& descend(Value& parent, const std::string& part, const std::string& place) {
  require(!part.empty(), "{}: a part of the key is empty", place);
  if (parent.kind == Kind::array) {
    std::size_t index = parent.items.size();
    const char* end = std::from_chars(part.data(), part.data() + part.size(), index).ptr;
    require(end == part.data() + part.size() && index < parent.items.size(),
            "{}: {} is a list of {}; choose an item by its index from 0, as in initial.drop.0.radius", place,
            quote(parent.key), parent.items.size());
    return parent.items[index];
  }
  require(parent.kind == Kind::table, "{}: {} is a single value and has no key {}", place, quote(parent.key),
          quote(part));
  Value& member = parent.member(part);
  if (member.place.empty()) member.place = place;
  return member;
}

}  // namespace

Value parse_toml(std::string_view text, const std::string& file) {
  Value document = parse(text, [&](std::size_t line) { return fmt::format("{}:{}", file, line); });
  document.place = file;
  return document;
}

void apply_setting(Value& document, std::string_view setting) {
  const std::string text = decode(setting);
  const std::string place = "--set " + quote(text);
  const auto equals = text.find('=');
  require(equals != std::string::npos && !trimmed(text.substr(equals + 1)).empty(),
          "{}: write KEY=VALUE, as in --set time.end=0.5", place);
  const auto parts = key_parts(trimmed(text.substr(0, equals)));
  require(std::ssize(parts) <= limits::nesting, "{}: keys are nested deeper than the limit of {}", place,
          limits::nesting);
  Value value = setting_value(trimmed(text.substr(equals + 1)), place);
  Value* target = &document;
  for (const auto& part : parts) target = &descend(*target, part, place);
  value.key = target->key;
  *target = std::move(value);
}

}  // namespace driver
