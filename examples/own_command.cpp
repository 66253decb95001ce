// The whole `meniscus` command, with `potential = "sextic"` as well.
#include <meniscus/app.hpp>

struct Sextic {
  template <class T>
  T convex(T phi) const {
    return (pow(phi, 6) + 2) / 6;
  }
  template <class T>
  T concave(T phi) const {
    return -phi * phi / 2;
  }
};

int main(int argc, char** argv) try {
  auto catalogue = meniscus::app::Catalogue::builtin();
  catalogue.add_potential("sextic", Sextic{});
  return meniscus::app::main(argc, argv, catalogue);
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
