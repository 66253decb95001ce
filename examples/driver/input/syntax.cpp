#include "syntax.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <meniscus/core/error.hpp>
#include <utility>

#include "limits.hpp"
#include "text.hpp"

namespace driver {
namespace {

constexpr auto none = std::string_view::npos;
constexpr std::string_view word_letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";

std::size_t string_length(std::string_view text) {
  const char mark = text[0];
  const std::string fence(text.starts_with(std::string(3, mark)) ? 3 : 1, mark);
  for (std::size_t at = fence.size(); at < text.size(); ++at) {
    if (text[at] == '\n' && fence.size() == 1) return at;
    if (text[at] == '\\' && mark == '"') {
      ++at;
    } else if (text.substr(at).starts_with(fence)) {
      return fence.size() == 1 ? at + 1 : text.find_first_not_of(mark, at);
    }
  }
  return none;
}

/// The string, comment, word or single byte that the text starts with.
std::string_view first_token(std::string_view text) {
  if (text[0] == '"' || text[0] == '\'') return text.substr(0, string_length(text));
  if (text[0] == '#') return text.substr(0, text.find('\n'));
  return text.substr(0, std::max<std::size_t>(1, text.find_first_not_of(word_letters)));
}

std::string_view line_of(std::string_view text, std::size_t line) {
  for (; line > 1 && text.find('\n') != none; --line) text.remove_prefix(text.find('\n') + 1);
  return text.substr(0, text.find('\n'));
}

}  // namespace

std::string mended_toml(std::string_view text, const Locator& locate) {
  constexpr std::array<std::pair<std::string_view, char>, 4> lookalikes{
      {{"\u00A0", ' '}, {"\u202F", ' '}, {"\u200B", ' '}, {"−", '-'}}};
  std::string mended;
  int brackets = 0, dots = 0;
  bool after_equals = false;
  while (!text.empty()) {
    const auto* const lookalike = std::find_if(lookalikes.begin(), lookalikes.end(),
                                               [&](const auto& pair) { return text.starts_with(pair.first); });
    if (lookalike != lookalikes.end()) {
      mended += lookalike->second;
      text.remove_prefix(lookalike->first.size());
      continue;
    }
    const std::string_view token = first_token(text);
    text.remove_prefix(token.size());
    const std::string lower = after_equals ? lower_case(token) : "";
    if (token[0] != '#') mended += lower == "true" || lower == "false" ? std::string_view(lower) : token;
    if (token != " " && token != "\t") after_equals = token == "=";
    if (token == "[" || token == "{") ++brackets;
    if (token == "]" || token == "}") brackets = std::max(0, brackets - 1);
    if (token == ".") ++dots;
    if (token == "\n" || token == "," || token == "=") dots = 0;
    if (brackets > limits::nesting || dots >= limits::nesting) {
      throw meniscus::InputError(fmt::format("{}: {} are nested deeper than the limit of {}",
                                             locate(1 + std::count(mended.begin(), mended.end(), '\n')),
                                             brackets > limits::nesting ? "brackets" : "keys", limits::nesting));
    }
  }
  return mended;
}

std::string syntax_hint(std::string_view text, std::size_t line, std::size_t column) {
  const std::string_view code = line_of(text, line);
  const auto has = [&](std::string_view part) { return code.find(part) != none; };
  const std::string_view near = code.substr(std::min(code.size(), column < 4 ? 0 : column - 4), 5);
  const auto equals = code.rfind('=', column);
  const std::string_view value = equals == none ? "" : trimmed(code.substr(equals + 1));

  if (line == 1 && (code.starts_with("$MeshFormat") || code.starts_with("{\\rtf") || code.starts_with("PK"))) {
    return "this is not a case; a case is plain text in TOML";
  }
  if (has("```")) return "remove the Markdown fence around the case";
  if (has("“") || has("”") || has("„") || has("‘") || has("’")) return "use straight quotes, as in \"wall\"";
  const bool in_key = has("=") && column <= code.find('=');
  if (in_key) return "put a name with blanks or accents in quotes, as in \"left wall\" = …";
  if (has_decimal_comma(near)) return "this looks like a decimal comma; write a point, as in 0.5";
  if (has("\\")) return "write a path with /, or put it in single quotes";
  if (has("°")) return "write angles in degrees, without the sign °";
  if (has(";")) return "separate values with commas, and start comments with #";
  if (near.find('.') != none && !value.starts_with('"')) {
    return "a number needs digits on both sides of its point, as in 0.5 or 2.0";
  }
  const unsigned char initial = value.empty() ? ' ' : value[0];
  if (std::isalpha(initial) != 0) return "text and expressions need quotes, as in \"wall\"";
  if (std::count(code.begin(), code.end(), '{') > std::count(code.begin(), code.end(), '}')) {
    return "a table in braces must end on the line where it starts";
  }
  if (!value.empty() && word_letters.find(value[0]) != none) return "write a plain number, without units or arithmetic";
  return has_decimal_comma(code) ? "if this is a decimal comma, write a point, as in 0.5" : "";
}

}  // namespace driver
