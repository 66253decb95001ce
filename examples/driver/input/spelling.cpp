#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "text.hpp"

namespace driver {
namespace {

constexpr std::size_t longest_quote = 80;

/// How many letters must be added, dropped, changed or swapped with a neighbour.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      auto& best = cost[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      best = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) best = std::min(best, cost[i - 2][j - 2] + 1);
    }
  }
  return cost.back().back();
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return lower;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\n")));
  return text.substr(0, text.find_last_not_of(" \t\n") + 1);
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (auto at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::string plain_word(std::string_view word) {
  std::string plain = lower_case(trimmed(replaced(word, "\u00A0", " ")));
  for (const char* dash : {"_", " ", "–", "\u2011"}) plain = replaced(plain, dash, "-");
  return plain;
}

std::string quote(std::string_view text) {
  std::size_t length = std::min(text.size(), longest_quote);
  while (length < text.size() && (text[length] & 0xC0) == 0x80) ++length;
  std::string shown = "`";
  for (const unsigned char letter : text.substr(0, length)) {
    shown += std::iscntrl(letter) != 0 ? fmt::format("\\x{:02X}", letter) : std::string(1, static_cast<char>(letter));
  }
  return shown + (length < text.size() ? "…`" : "`");
}

bool has_decimal_comma(std::string_view text) {
  const auto digit = [&](std::size_t at) { return text[at] >= '0' && text[at] <= '9'; };
  for (std::size_t at = 1; at + 1 < text.size(); ++at) {
    if (text[at] == ',' && digit(at - 1) && digit(at + 1)) return true;
  }
  return false;
}

std::string nearest(std::string_view wrong, const std::vector<std::string>& names) {
  const std::string typed = plain_word(wrong.substr(0, longest_quote));
  std::string best;
  std::size_t least = std::string::npos;
  for (const auto& name : names) {
    const std::string right = plain_word(name.substr(0, longest_quote));
    const std::size_t distance = edit_distance(typed, right);
    const bool part = std::min(typed.size(), right.size()) >= 3 &&
                      (right.find(typed) != std::string::npos || typed.find(right) != std::string::npos);
    if (distance < least && (part || 2 * distance <= std::max(typed.size(), right.size()))) {
      least = distance;
      best = name;
    }
  }
  return best;
}

std::string suggestion(std::string_view wrong, const std::vector<std::string>& names) {
  // `slip` is as much a part of `free-slip` as of its opposite.
  std::set<std::string> holders;
  for (const auto& name : names) {
    if (wrong.size() >= 3 && plain_word(name).find(plain_word(wrong)) != std::string::npos) holders.insert(name);
  }
  if (holders.size() == 2)
    return fmt::format("did you mean {} or {}?", quote(*holders.begin()), quote(*holders.rbegin()));
  if (const std::string name = nearest(wrong, names); !name.empty()) return "did you mean " + quote(name) + "?";
  if (names.empty()) return "remove it";
  constexpr std::size_t most = 20;
  std::string list = "choose from";
  for (std::size_t i = 0; i < std::min(names.size(), most); ++i) list += (i == 0 ? " " : ", ") + quote(names[i]);
  return names.size() > most ? list + ", …" : list;
}

}  // namespace driver
