/// @file
/// The density and the conserved quantity of a problem, as functions of φ.
#pragma once

#include <meniscus/energy/mixture.hpp>
#include <meniscus/model/problem.hpp>

namespace meniscus::detail {

/// Of the conserved quantity, which is φ in the classic model.
inline Mixture density_of(const Problem& problem) {
  return {{.inner = problem.fluids.inner.density, .outer = problem.fluids.outer.density}, problem.laws.density};
}

/// That of the classic model.
inline Mixture viscosity_of(const Problem& problem) {
  return {{.inner = problem.fluids.inner.viscosity, .outer = problem.fluids.outer.viscosity}, problem.laws.viscosity};
}

/// The φ of the fluid that is stirred most easily.
inline double lighter_phase(const Fluids& fluids) {
  const auto& [inner, outer, tension, gravity] = fluids;
  const bool lighter =
      inner.density != outer.density ? inner.density < outer.density : inner.viscosity < outer.viscosity;
  return lighter ? 1 : -1;
}

/// Q(φ). Kernels need its value several times at each point, so that of the built-in one takes no call.
class Content : public Curve {
 public:
  Content() = default;
  explicit Content(const Curve& curve) : Curve(curve) {
    if (const auto* flat = target<BranchFree<FlatContent>>()) flat_ = *flat;
  }

  [[nodiscard]] double operator()(double phi) const { return Curve::operator()(phi); }
  [[nodiscard]] MENISCUS_INLINE Pack operator()(const Pack& phi) const {
    return flat_ ? (*flat_)(phi) : Curve::operator()(phi);
  }
  [[nodiscard]] MENISCUS_INLINE Dual<Pack> operator()(const Dual<Pack>& phi) const {
    return {(*this)(phi.value), chained(slope(phi.value), phi.slope)};
  }

 private:
  std::optional<FlatContent> flat_;
};

/// ρ(Q(φ))
class ContentDensity {
 public:
  explicit ContentDensity(const Problem& problem)
      : of_content_(density_of(problem)), content_(problem.interface.precise.value().content) {}

  MENISCUS_INLINE auto operator()(const auto& phi) const { return of_content_(content_(phi)); }
  /// By the content, and not by φ.
  MENISCUS_INLINE auto slope(const auto& phi) const { return of_content_.slope(content_(phi)); }

 private:
  Mixture of_content_;
  Content content_;
};

/// ρ(φ) in either model, for single numbers.
inline double density_at(const Mixture& density, const Interface& interface, double phi) {
  return density(interface.precise ? interface.precise->content(phi) : phi);
}

}  // namespace meniscus::detail
