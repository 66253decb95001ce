// Whatever its bytes, a case is either read or refused with an InputError. Lines that start with `!` are settings.
//   clang++ -std=c++20 -O1 -g -fsanitize=fuzzer,address,undefined -Iinclude -I/usr/include/eigen3
//       -I/usr/include/suitesparse tests/fuzz/case_fuzz.cpp examples/driver/input/*.cpp -lfmt -lmuparser
//   ./a.out -max_total_time=60 COPY_OF_EXAMPLE_CASES
#include <cstddef>
#include <cstdint>
#include <sstream>

#include "../../examples/driver/input/case.hpp"
#include "../../examples/driver/input/limits.hpp"
#include "../../examples/driver/input/text.hpp"

namespace {

/// A large box is valid, and would only slow the search. One that is too large stays, to be refused.
void shrink_box(driver::Value& value) {
  for (driver::Value& item : value.items) {
    if (value.key == "cells" && item.number > 4 && item.number < driver::limits::cells) item.number = 4;
    shrink_box(item);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  std::istringstream lines(driver::decode({reinterpret_cast<const char*>(bytes), size}));
  std::string text;
  std::vector<std::string> settings;
  for (std::string line; std::getline(lines, line);) {
    (line.starts_with('!') ? settings.emplace_back() : text) += line.starts_with('!') ? line.substr(1) : line + '\n';
  }
  try {
    driver::Value document = driver::parse_toml(text, "case");
    for (const auto& setting : settings) driver::apply_setting(document, setting);
    shrink_box(document);
    driver::read_case(document, "case");
  } catch (const meniscus::InputError&) {
    return 0;
  }
  return 0;
}
