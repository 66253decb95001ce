// What happens to the text of a case before and after the TOML parser sees it.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

namespace driver {

/// Names a line in a message.
using Locator = std::function<std::string(std::size_t line)>;

/// Mends the slips outside strings that have only one meaning, such as `True`. Refuses nesting beyond the limit,
/// which would overflow the parser's stack.
std::string mended_toml(std::string_view text, const Locator& locate);

/// The likely cause of a syntax error at a line and a column, both counted from 1, or nothing.
std::string syntax_hint(std::string_view text, std::size_t line, std::size_t column);

}  // namespace driver
