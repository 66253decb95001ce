// Text as editors save it and as people spell it.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace driver {

/// UTF-8 with `\n` between the lines, from UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends.
std::string decode(std::string_view bytes);

/// The decoded content of a file or a pipe.
std::string read_text(const std::filesystem::path& path);

/// With its ASCII letters in lower case.
std::string lower_case(std::string_view text);

/// Without the blanks at its ends.
std::string_view trimmed(std::string_view text);

std::string replaced(std::string_view text, std::string_view from, std::string_view to);

/// The spelling in which named values are compared: `No_Slip` becomes `no-slip`.
std::string plain_word(std::string_view word);

/// In backquotes, cut short and without control characters, for a message.
std::string quote(std::string_view text);

/// Whether a comma stands between two digits.
bool has_decimal_comma(std::string_view text);

/// The name that `wrong` is a slip for, or nothing.
std::string nearest(std::string_view wrong, const std::vector<std::string>& names);

/// "did you mean `name`?", or else the list of the right names.
std::string suggestion(std::string_view wrong, const std::vector<std::string>& names);

}  // namespace driver
