// [parameters]: names for numbers.
#include "limits.hpp"
#include "tables.hpp"
#include "text.hpp"

namespace driver {
namespace {

bool mentions(const Value& value, std::string_view name) {
  const auto names = names_in(value.text);
  return std::count(names.begin(), names.end(), name) > 0 ||
         std::any_of(value.items.begin(), value.items.end(), [&](const Value& item) { return mentions(item, name); });
}

void check_parameter_name(const Entry& entry, const std::string& name) {
  const auto parts = names_in(name);
  if (parts.size() != 1 || parts[0] != name || name.size() > limits::name_length) {
    entry.fail(fmt::format(
        "is no name: use up to {} of the letters a to z and A to Z, digits and `_`, and do not start with a digit",
        limits::name_length));
  }
  if (is_reserved(name) || name == "inner" || name == "outer" || name == "hydrostatic")
    entry.fail("has a meaning of its own in expressions; choose another name");
}

}  // namespace

void read_parameters(const Entry& root) {
  const Entry table = root["parameters"];
  std::vector<std::string> names = table.keys();
  if (std::ssize(names) > limits::parameters)
    table.fail(fmt::format("has {} entries, but the limit is {}", names.size(), limits::parameters));
  std::map<std::string, double, std::less<>> ahead;
  for (const std::string& name : names) ahead[name] = table[name].value().order;
  std::stable_sort(names.begin(), names.end(), [&](const auto& a, const auto& b) { return ahead[a] < ahead[b]; });
  for (const std::string& name : names) {
    const Entry entry = table[name];
    check_parameter_name(entry, name);
    if (ahead[name] >= Value::added && !mentions(root.value(), name)) {
      std::vector<std::string> others = names;
      std::erase(others, name);
      entry.fail("is neither in the case nor used by it; " + suggestion(name, others));
    }
    for (const std::string_view used : names_in(entry.value().text)) {
      if (used == name) entry.fail("uses itself");
      if (ahead.contains(used)) entry.fail(fmt::format("uses {}, which must then stand above it", quote(used)));
    }
    static_cast<void>(entry.number());
    ahead.erase(name);
  }
}

}  // namespace driver
