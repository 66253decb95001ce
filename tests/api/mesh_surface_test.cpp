// The public names for meshes that came after 1.0. Later releases must compile this file as it is.
#include <meniscus/meniscus.hpp>

#include "support/catch.hpp"

using namespace meniscus;

TEST_CASE("a mesh with a gap at the axis and a baffle") {
  MeshData<2> data{.vertices = {{1e-6, 0}, {1, 0}, {1, 1}, {1e-6, 1}},
                   .cells = {{0, 1, 2}, {0, 2, 3}},
                   .axisymmetric = true,
                   .interior = {{"baffle", {{0, 2}}}}};
  const double gap = move_onto_axis(data);
  const Mesh<2> mesh = with_baffles(Mesh<2>(data), {"baffle"});
  CHECK(gap == 1e-6);
  CHECK(mesh.axis().size() == 1);
  CHECK(mesh.boundaries().at("baffle").size() == 2);
}
