// What does not depend on the dimension.
#include <meniscus/energy/instances.hpp>
#include <meniscus/io/gmsh_reader.hpp>

namespace meniscus::detail {

MENISCUS_ENERGY_INSTANCES(template);

template GmshMesh gmsh::parse_whole(std::string_view, std::string_view);
template GmshMesh gmsh::read_whole(const std::filesystem::path&);
template GmshMesh gmsh::read_as_is(const std::filesystem::path&);

}  // namespace meniscus::detail
