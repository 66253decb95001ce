// The public names for elements and quadrature rules of one's own.
#include <meniscus/fem/integrate.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/mesh/box.hpp>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

struct Linear {
  static constexpr int dimension = Lagrange<2, 1>::dimension, degree = Lagrange<2, 1>::degree;
  static constexpr auto nodes = Lagrange<2, 1>::nodes;
  static auto values(const auto& lambda) { return lambda; }
};

}  // namespace

static_assert(FiniteElement<Linear> && FiniteElement<Lagrange<3, 2>> && !FiniteElement<int>);
static_assert(QuadratureRule<std::vector<QuadraturePoint<2>>> && !QuadratureRule<std::vector<double>>);
static_assert(std::same_as<ElementSpace<Lagrange<2, 2>, 2>, VectorSpace<2, 2>>);

TEST_CASE("A field of an own element is integrated by an own rule, and goes into a VTU file") {
  const auto mesh = box_mesh(Box<2>{.max = {1, 1}, .cells = {2, 2}});
  const ElementField<Linear> u = interpolate(ElementSpace<Linear>(mesh), [](Point<2> x) { return x[0]; });
  const auto form = over_cells([](auto, auto value) { return value; }, u).with_rule(quadrature_rule<2>(1));
  CHECK(std::abs(integrate(mesh, form) - 0.5) < 1e-14);
  CHECK_NOTHROW(VtuFile(mesh).add("u", u));
}
