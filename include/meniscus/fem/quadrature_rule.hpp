/// @file
/// Quadrature rules that users bring.
#pragma once

#include <meniscus/fem/element_check.hpp>
#include <meniscus/fem/quadrature.hpp>
#include <type_traits>

namespace meniscus {
namespace detail {

template <class T>
inline constexpr int rule_dimension = 0;
template <int Dim>
inline constexpr int rule_dimension<QuadraturePoint<Dim>> = Dim;

template <class R>
using PointOfRule = std::remove_cvref_t<decltype(*std::begin(std::declval<const R&>()))>;

}  // namespace detail

/// A range of QuadraturePoint<1>, <2> or <3>, such as a std::vector or a std::array.
template <class R>
concept QuadratureRule = requires(const R& rule) {
  std::end(rule);
  requires detail::rule_dimension<detail::PointOfRule<R>>
  >= 1 && detail::rule_dimension<detail::PointOfRule<R>> <= 3;
};

namespace detail {

/// A checked copy of a rule. A form does not know the dimension of its mesh, so the points are filled up with zeros.
struct OwnRule {
  int dimension;
  std::vector<QuadraturePoint<3>> points;

  template <QuadratureRule R>
  explicit OwnRule(const R& rule) : dimension(rule_dimension<PointOfRule<R>>) {
    double sum = 0;
    for (const auto& [barycentric, weight] : rule) {
      require(is_in_simplex(barycentric),
              "point {} of the quadrature rule lies outside its cell; barycentric coordinates are not negative and sum "
              "to 1",
              points.size());
      points.push_back({{}, weight});
      std::copy(barycentric.begin(), barycentric.end(), points.back().barycentric.begin());
      sum += weight;
    }
    require(is_at_most(std::abs(sum - 1), 1e-9),
            "the weights of a quadrature rule are shares of the cell and must sum to 1, but they sum to {}", sum);
  }

  void require_fit(int mesh_dimension, bool on_boundary) const {
    const int wanted = on_boundary ? mesh_dimension - 1 : mesh_dimension;
    require(
        dimension == wanted,
        "an integral over {} of a {}D mesh needs a rule of QuadraturePoint<{}>, but has one of QuadraturePoint<{}>; "
        "call with_rule() on each integral before you add them",
        on_boundary ? "a boundary" : "the cells", mesh_dimension, wanted, dimension);
  }
};

}  // namespace detail
}  // namespace meniscus
