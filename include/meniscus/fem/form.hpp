/// @file
/// Weak forms: sums of integrals over the cells and over named boundaries.
#pragma once

#include <initializer_list>
#include <memory>
#include <meniscus/fem/field.hpp>
#include <meniscus/fem/quadrature_rule.hpp>
#include <meniscus/fem/slips.hpp>
#include <meniscus/fem/strain.hpp>
#include <meniscus/fem/sums.hpp>
#include <string>
#include <tuple>
#include <vector>

namespace meniscus {

/// Some boundaries of a mesh, by name: `"left"` or `{"left", "right"}`.
struct BoundaryNames {
  std::vector<std::string> names;  ///< The names.
  /// One boundary.
  BoundaryNames(const char* name) : names{name} {}
  /// One boundary.
  BoundaryNames(const std::string& name) : names{name} {}
  /// Several boundaries.
  BoundaryNames(std::initializer_list<std::string> names) : names(names) {}
  /// Several boundaries.
  BoundaryNames(std::vector<std::string> names) : names(std::move(names)) {}
};

/// The names of all boundaries of a mesh.
template <int Dim>
BoundaryNames all_boundaries(const Mesh<Dim>& mesh) {
  std::vector<std::string> names;
  for (const auto& entry : mesh.boundaries()) names.push_back(entry.first);
  return names;
}

namespace detail {

/// For each entry of Mesh::boundaries(), whether it is among the names.
template <int Dim>
std::vector<bool> chosen_boundaries(const Mesh<Dim>& mesh, const std::vector<std::string>& names) {
  std::vector<bool> chosen(mesh.boundaries().size());
  for (const auto& name : names) {
    const auto found = mesh.boundaries().find(name);
    if (found == mesh.boundaries().end()) {
      std::string known;
      for (const auto& entry : mesh.boundaries()) known += fmt::format(" `{}`", entry.first);
      throw InputError(fmt::format("the mesh has no boundary `{}`; it has{}", name, known.empty() ? " none" : known));
    }
    chosen[std::distance(mesh.boundaries().begin(), found)] = true;
  }
  return chosen;
}

inline constexpr int default_degree = 5;

template <bool OnBoundary, class Integrand, class... Fields>
struct Integral {
  static constexpr bool on_boundary = OnBoundary;
  static constexpr std::size_t field_count = sizeof...(Fields);
  Integrand integrand;
  std::tuple<Fields...> fields;
  std::vector<std::string> boundaries;
  int degree = default_degree;
  bool built_in = false;  // see built_in()
  bool degree_is_given = false;
  std::shared_ptr<const OwnRule> rule = nullptr;  // overrides the degree

  /// The default keeps up with elements beyond P2, whose mass matrix would otherwise be singular.
  [[nodiscard]] int degree_for(int element_degree) const {
    const int highest = std::max({element_degree, Fields::SpaceType::degree...});
    return degree_is_given || highest <= 2 ? degree : std::min(2 * highest + 1, max_quadrature_degree);
  }
};

}  // namespace detail

/// A sum of integrals, as over_cells() and over_boundary() make them. It holds copies of its fields.
template <class... Integrals>
struct Form {
  /// @cond
  std::tuple<Integrals...> integrals;
  /// @endcond

  /// The same form, integrated exactly up to this polynomial degree. The default is 5, or 2p + 1 if the form has an
  /// element of a degree p above 2.
  [[nodiscard]] Form with_degree(int degree) && {
    std::apply(
        [degree](auto&... integral) {
          ((integral.degree = degree, integral.degree_is_given = true, integral.rule = nullptr), ...);
        },
        integrals);
    return std::move(*this);
  }
  /// The same form, integrated exactly up to this polynomial degree.
  [[nodiscard]] Form with_degree(int degree) const& { return Form(*this).with_degree(degree); }

  /// The same form, integrated by a copy of this rule. Its points have the dimension of the mesh for cells, and one
  /// less for boundaries. Throws InputError unless they lie in the cell and their weights sum to 1.
  template <QuadratureRule Rule>
  [[nodiscard]] Form with_rule(const Rule& rule) const {
    Form form = *this;
    const auto copy = std::make_shared<const detail::OwnRule>(rule);
    std::apply([&](auto&... integral) { ((integral.rule = copy), ...); }, form.integrals);
    return form;
  }
};

/// The sum of two forms.
template <class... A, class... B>
Form<A..., B...> operator+(Form<A...> a, Form<B...> b) {
  return {std::tuple_cat(std::move(a.integrals), std::move(b.integrals))};
}

/// An integral over the domain. The integrand is a generic lambda. It takes the unknown and the test function, if the
/// form has them, then the CellPoint, and then the value of each of the fields:
/// `over_cells([](auto u, auto w, auto at, auto k) { return k * dot(grad(u), grad(w)); }, conductivity)`.
/// It runs on several threads. On an axisymmetric mesh, every integral carries the factor 2πx.
template <class Integrand, class... Fields>
Form<detail::Integral<false, Integrand, Fields...>> over_cells(Integrand integrand, Fields... fields) {
  return {{{std::move(integrand), {std::move(fields)...}, {}}}};
}

/// An integral over some boundaries. The integrand is as for over_cells(), with a BoundaryPoint.
template <class Integrand, class... Fields>
Form<detail::Integral<true, Integrand, Fields...>> over_boundary(BoundaryNames boundaries, Integrand integrand,
                                                                 Fields... fields) {
  return {{{std::move(integrand), {std::move(fields)...}, std::move(boundaries.names)}}};
}

namespace detail {

template <class T>
inline constexpr bool is_form = false;
template <class... Integrals>
inline constexpr bool is_form<Form<Integrals...>> = true;

/// Calls body on each integral. A bare lambda counts as an integral over the cells.
template <class F, class Body>
void for_integrals(const F& form, const Body& body) {
  if constexpr (is_form<F>) {
    std::apply([&](const auto&... integral) { (body(integral), ...); }, form.integrals);
  } else {
    body(Integral<false, F>{form, {}, {}});
  }
}

/// The same form, marked as the library's own. The solvers of a step then take on trust that their preconditioner
/// suits it, and that it is linear if they solve it for the flow alone. A sum with any other form is not trusted.
template <class... Integrals>
Form<Integrals...> built_in(Form<Integrals...> form) {
  std::apply([](auto&... integral) { ((integral.built_in = true), ...); }, form.integrals);
  return form;
}

template <class F>
bool is_built_in(const F& form) {
  bool all = true;
  for_integrals(form, [&](const auto& integral) { all = all && integral.built_in; });
  return all;
}

}  // namespace detail
}  // namespace meniscus
