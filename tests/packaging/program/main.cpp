// Both files include the whole library, so that a definition that is not inline fails to link.
#include <meniscus/core/version.hpp>
#include <meniscus/meniscus.hpp>

double error_of_the_solvers();

int main() try {
  meniscus::set_thread_count(2);
  fmt::print("{} {}\n", meniscus::library_version, meniscus::thread_count());
  return error_of_the_solvers() < 1e-12 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
