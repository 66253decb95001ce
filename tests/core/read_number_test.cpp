#include <meniscus/core/read_number.hpp>

#include "support/catch.hpp"

TEST_CASE("The C library's reader of numbers follows the rules of std::from_chars") {
  struct Sample {
    std::string text;
    int length;
    double value;
    std::errc error{};
  };
  constexpr double untouched = 7;
  const std::vector<Sample> samples{{"0.1", 3, 0.1},
                                    {"-.5e+3,2", 6, -500},
                                    {"1e", 1, 1},
                                    {"1,5", 1, 1},
                                    {"0x10", 1, 0},
                                    {"5e-324", 6, 5e-324},
                                    {"-inf", 4, -HUGE_VAL},
                                    {"", 0, untouched, std::errc::invalid_argument},
                                    {" 1", 0, untouched, std::errc::invalid_argument},
                                    {"+1", 0, untouched, std::errc::invalid_argument},
                                    {"1e999", 5, untouched, std::errc::result_out_of_range},
                                    {"1e-999", 6, untouched, std::errc::result_out_of_range}};
  for (const auto read : {meniscus::detail::read_with_strtod, meniscus::detail::read_number<double>}) {
    for (const Sample& sample : samples) {
      INFO(sample.text);
      const std::string longer = sample.text + "9";
      double value = untouched;
      const auto result = read(longer.data(), longer.data() + sample.text.size(), value);
      CHECK(result.ptr - longer.data() == sample.length);
      CHECK(result.ec == sample.error);
      CHECK(value == sample.value);
    }
  }
}
