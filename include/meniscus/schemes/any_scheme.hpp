/// @file
/// A scheme that is chosen at run time.
#pragma once

#include <memory>
#include <meniscus/measure/guarantee.hpp>
#include <meniscus/model/problem.hpp>
#include <meniscus/schemes/concept.hpp>
#include <meniscus/solvers/options.hpp>

namespace meniscus {

template <int Dim>
class StepSolver;

namespace detail {

template <class S>
Guarantee guarantee_of([[maybe_unused]] const S& scheme) {
  if constexpr (requires { Guarantee(scheme.guarantee()); }) return scheme.guarantee();
  return {false, "the scheme states no energy theorem"};
}
template <class S>
SolverEffort effort_of([[maybe_unused]] const S& scheme) {
  if constexpr (requires { SolverEffort(scheme.effort()); }) return scheme.effort();
  return {};
}
template <int Dim, class S>
StepSolver<Dim>* solver_of([[maybe_unused]] S& scheme) {
  if constexpr (requires { scheme.shared_solver(); }) return scheme.shared_solver();
  return nullptr;
}

}  // namespace detail

/// Holds any Scheme, and is one.
template <int Dim>
class AnyScheme {
 public:
  /// Takes the scheme over.
  template <class S>
  requires(!std::same_as<S, AnyScheme> && Scheme<S, Dim>) AnyScheme(S scheme)
      : held_(std::make_unique<Holder<S>>(std::move(scheme))), traits_(detail::traits_of<S>()) {}
  /// Throws InputError if the scheme cannot be copied.
  AnyScheme(const AnyScheme& other) : held_(other.held_->copy()), traits_(other.traits_) {}
  /// Throws InputError if the scheme cannot be copied.
  AnyScheme& operator=(const AnyScheme& other) {
    *this = AnyScheme(other);
    return *this;
  }
  /// Takes the scheme along.
  AnyScheme(AnyScheme&&) noexcept = default;
  /// Takes the scheme along.
  AnyScheme& operator=(AnyScheme&&) noexcept = default;

  /// Takes a step of length τ.
  Ledger advance(State<Dim>& state, double tau) { return held_->advance(state, tau); }
  /// Those of the scheme.
  [[nodiscard]] SchemeTraits scheme_traits() const { return traits_; }
  /// That of the scheme. If it states none, the inequality does not count as a theorem.
  [[nodiscard]] Guarantee guarantee() const { return held_->guarantee(); }
  /// That of the scheme, or zero.
  [[nodiscard]] double energy_correction(const State<Dim>& state) const { return held_->energy_correction(state); }
  /// That of the scheme, or none.
  [[nodiscard]] SolverEffort effort() const { return held_->effort(); }

  /// @cond
  // The one that the scheme steps with, if it is a SchemeBase.
  [[nodiscard]] StepSolver<Dim>* shared_solver() { return held_->shared_solver(); }
  /// @endcond

 private:
  struct Held {
    virtual ~Held() = default;
    [[nodiscard]] virtual std::unique_ptr<Held> copy() const = 0;
    virtual Ledger advance(State<Dim>& state, double tau) = 0;
    [[nodiscard]] virtual Guarantee guarantee() const = 0;
    [[nodiscard]] virtual double energy_correction(const State<Dim>& state) const = 0;
    [[nodiscard]] virtual SolverEffort effort() const = 0;
    virtual StepSolver<Dim>* shared_solver() = 0;
  };

  template <class S>
  struct Holder final : Held {
    S scheme;
    explicit Holder(S given) : scheme(std::move(given)) {}

    [[nodiscard]] std::unique_ptr<Held> copy() const override {
      if constexpr (std::copy_constructible<S>) return std::make_unique<Holder>(scheme);
      throw InputError("the scheme has no copy constructor, so whatever holds it cannot be copied");
    }
    Ledger advance(State<Dim>& state, double tau) override { return scheme.advance(state, tau); }
    [[nodiscard]] Guarantee guarantee() const override { return detail::guarantee_of(scheme); }
    [[nodiscard]] double energy_correction(const State<Dim>& state) const override {
      return detail::energy_correction_of(scheme, state);
    }
    [[nodiscard]] SolverEffort effort() const override { return detail::effort_of(scheme); }
    StepSolver<Dim>* shared_solver() override { return detail::solver_of<Dim>(scheme); }
  };

  std::unique_ptr<Held> held_;
  SchemeTraits traits_;
};

/// Makes a scheme once the problem and the dimension are known. Either function may be left out.
struct SchemeMaker {
  /// Makes it for one dimension.
  template <int Dim>
  using Function = std::function<AnyScheme<Dim>(const Problem&, const SolverOptions&)>;

  Function<2> plane{};  ///< In 2D, and with axisymmetry.
  Function<3> space{};  ///< In 3D.
};

/// For a scheme `S<Dim>` that is constructed from a Problem, its SolverOptions, and then these arguments.
template <template <int> class S, class... Arguments>
SchemeMaker scheme_maker(const Arguments&... arguments) {
  return {[=](const Problem& problem, const SolverOptions& options) { return S<2>(problem, options, arguments...); },
          [=](const Problem& problem, const SolverOptions& options) { return S<3>(problem, options, arguments...); }};
}

/// The same for a scheme that has one dimension alone, such as `Bdf2<2>`. It compiles in half the time.
template <class S, class... Arguments>
SchemeMaker scheme_maker(const Arguments&... arguments) {
  const auto make = [=](const Problem& problem, const SolverOptions& options) {
    return S(problem, options, arguments...);
  };
  if constexpr (Scheme<S, 2>) {
    return {.plane = make};
  } else {
    return {.space = make};
  }
}

}  // namespace meniscus
