/// @file
/// The data of a surfactant, and Langmuir's isotherm.
#pragma once

#include <meniscus/modules/shares.hpp>

namespace meniscus::modules {

/// The fluid that dissolves a surfactant.
enum class Solvent {
  neither,  ///< It lives on the interface alone.
  inner,    ///< Where φ = +1.
  outer     ///< Where φ = −1.
};

/// A surfactant that adsorbs at once, so that the coverage Γ/saturation is c/(c + half_concentration) for the
/// concentration c beside the interface. Make it a Term with surfactant().
struct Surfactant {
  Solvent soluble_in = Solvent::neither;  ///< Its solvent.
  Expression concentration{};             ///< c at the start, in mol/m³.
  /// At the start, from 0 to below 1. By default it is in equilibrium with c. If it is not, their sum is kept.
  std::optional<Expression> coverage{};
  double saturation = 0;           ///< The most that an interface holds, in mol/m².
  double half_concentration = 1;   ///< The c at which it holds half of that.
  double elasticity = 0;           ///< σ = surface_tension · (1 + elasticity · ln(1 − coverage))
  double diffusivity = 0;          ///< In the solvent, in m²/s.
  double surface_diffusivity = 0;  ///< Along the interface, in m²/s.
  /// The c of the solvent that enters through some boundaries. Elsewhere it brings the c of the start.
  std::map<std::string, Expression> entering{};
};

namespace detail {

/// The unknown u of a surfactant is c/half_concentration, or the coverage itself if it is insoluble. Below zero, where
/// only the undershoot of a steep front lies, the laws go on as straight lines.
class Isotherm {
 public:
  /// The largest coverage that is reported. An insoluble layer that is pressed beyond it counts as folded.
  static constexpr double fullest = 1 - 1e-9;

  /// For this surfactant.
  explicit Isotherm(const Surfactant& data)
      : soluble_(data.soluble_in != Solvent::neither ? 1 : 0), half_(data.half_concentration) {}

  /// One if there is a solvent, and else zero.
  [[nodiscard]] double soluble() const { return soluble_; }
  /// dc/du in the solvent.
  [[nodiscard]] double solubility() const { return soluble_ * half_; }

  /// Γ/saturation
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T adsorbed(const T& u) const {
    return u * vacancy(u);
  }
  /// Its derivative.
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T slope(const T& u) const {
    return vacancy(u) * vacancy(u);
  }
  /// The same as adsorbed(), held within [0, 1).
  [[nodiscard]] double coverage(double u) const { return std::clamp(adsorbed(u), 0.0, fullest); }
  /// The c that is in equilibrium with it.
  [[nodiscard]] double concentration(double u) const {
    return half_ * (soluble_ != 0 ? std::max(u, 0.0) : coverage(u) / (1 - coverage(u)));
  }

  /// The u for which `surface` · adsorbed(u) + `volume` · c(u) is this amount.
  [[nodiscard]] double unknown_for(double amount, double surface, double volume) const {
    if (soluble_ == 0) return amount / surface;
    const double bulk = volume * half_, middle = surface + bulk - amount,
                 root = std::sqrt(middle * middle + 4 * bulk * amount);
    return middle > 0 ? 2 * amount / (middle + root) : (root - middle) / (2 * bulk);
  }

 private:
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T vacancy(const T& u) const {
    return 1.0 / (1.0 + soluble_ * max(u, T(0.0)));
  }

  double soluble_, half_;
};

}  // namespace detail
}  // namespace meniscus::modules
