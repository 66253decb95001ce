// Whatever its bytes, a Gmsh file either gives a valid mesh or is refused with an InputError.
//   clang++ -std=c++20 -O1 -g -fsanitize=fuzzer,address,undefined -Iinclude tests/fuzz/gmsh_fuzz.cpp -lfmt
//   ./a.out -max_total_time=60 FOLDER_WITH_SMALL_MESHES
#include <cstddef>
#include <cstdint>
#include <meniscus/io/gmsh.hpp>
#include <meniscus/mesh/axis.hpp>
#include <meniscus/mesh/baffles.hpp>

namespace {

template <int Dim>
void build_mesh(meniscus::MeshData<Dim> data, std::size_t choice) {
  const meniscus::Mesh<Dim> plain(data);  // This must not throw, since the reader has checked it.
  std::set<std::string> baffles;
  for (const auto& group : data.interior) baffles.insert(group.first);
  data.axisymmetric = choice % 2 == 1;
  for (int i = 0; i < Dim; ++i) data.periodic[i] = (choice >> (i + 1)) % 2 == 1;
  try {
    with_baffles(plain, baffles);
    if constexpr (Dim == 2) move_onto_axis(data);
    with_baffles(meniscus::Mesh<Dim>(data), baffles);
  } catch (const meniscus::InputError&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  meniscus::GmshMesh file;
  try {
    file = meniscus::parse_gmsh({reinterpret_cast<const char*>(bytes), size});
  } catch (const meniscus::InputError&) {
    return 0;
  }
  std::visit([&](const auto& data) { build_mesh(data, size); }, file.data);
  return 0;
}
