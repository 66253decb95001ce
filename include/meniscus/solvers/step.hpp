/// @file
/// One step under way: what a scheme works with.
#pragma once

#include <meniscus/core/bindings.hpp>
#include <meniscus/solvers/extrapolation.hpp>
#include <meniscus/solvers/lagging.hpp>
#include <meniscus/solvers/middle_values.hpp>
#include <meniscus/solvers/projection.hpp>
#include <meniscus/solvers/scalar_solve.hpp>
#include <meniscus/solvers/term_list.hpp>

namespace meniscus {

/// A time within a step.
enum class Moment { start, middle, end };

/// What the solvers need to know of a scheme.
struct StepOptions {
  double inertia = 1;  ///< The factor of ρv/τ in the momentum equation. Only the preconditioner uses it.
  /// When the φ in η(φ) and φ∇μ is taken. In the middle, v, p, μ and the boundary data belong to that time as well,
  /// and the State gets a p and a μ that are extrapolated from there.
  Moment coefficients = Moment::start;
  /// Whether the scheme should obey the energy inequality. A step that does not is then solved more accurately.
  bool energy_stable = true;
  /// Whether φ = ±1 and μ = 0 solve its equations, as they do without a source. One fluid alone then stays exactly
  /// pure, and the solvers leave φ and μ out. Otherwise a long step may blow up their round-off.
  bool keeps_pure_fluid = false;
  /// Whether its equation of χ has Terms::wall_drag(), Terms::wall_hold() and the Terms::wall_law() that takes φ, as
  /// transport_form() does. Otherwise a step refuses a wall with hysteresis, a line friction or a law.
  bool real_walls = false;
};

template <int Dim>
class StepSolver;

/// The unknowns of a step, and the solvers for them. Forms take
/// `auto [v, p, phi, mu] = u;` and `auto [w, q, psi, chi] = test;`. Each solve starts from the latest values, at first
/// an extrapolation, and holds fixed the fields that it is not for. It throws SolverError if it fails.
template <int Dim, ModelKind Model = ModelKind::classic>
class Step {
 public:
  Step(const Step&) = delete;
  Step& operator=(const Step&) = delete;

  /// The terms, with the boundary data of this step.
  [[nodiscard]] const Terms<Dim, Model>& terms() const { return terms_; }

  /// Solves the equations of ψ and χ for φ and μ. It solves their sum over all ψ exactly, which keeps the content.
  template <class F>
  void solve_phase(const F& form) {
    solve_for_phase(extras_.joined_to(detail::equations_of<detail::PhaseParts>(space_, form)));
  }
  /// Solves the equations of w and q for v and p. They may be nonlinear.
  template <class F>
  void solve_flow(const F& form) {
    solve_for_flow(extras_.joined_to(detail::equations_of<detail::FlowParts>(space_, form)));
  }
  /// Solves all equations at once.
  template <class F>
  void solve_coupled(const F& form) {
    const auto near = coefficient_phase();
    const Vector carried = work_.shift.carried(detail::at_vertices(near).values);
    const auto coupling = detail::coupling_form(terms_, near, tau_);
    auto equations = detail::equations_of<detail::AllParts>(space_, form);
    equations.carried = carried.data();
    equations.coupling = [&](const double* corrections, double* result) {
      detail::add_vector<detail::VectorKind::residual, detail::FlowParts>(space_, coupling, corrections, nullptr,
                                                                          result);
    };
    solve_for_flow(extras_.joined_to(std::move(equations)));
  }
  /// Solves for one more unknown that is a number, and returns it. `residual(r)` solves for the fields with this r, and
  /// returns r less what the fields then make of it. Afterwards the fields are those of the r that is returned.
  template <std::invocable<double> F>
  double solve_scalar(double guess, const F& residual) {
    return detail::solve_scalar(residual, guess, 0.1 * tolerance_);
  }

  /// The latest v.
  [[nodiscard]] VectorField<Dim, 2> velocity() const { return part<0>(); }
  /// The latest φ.
  [[nodiscard]] PhaseField<Dim, Model> phase() const { return part<2>(); }
  /// φ₀, in the element of the model.
  [[nodiscard]] const PhaseField<Dim, Model>& old_phase() const { return old_phase_; }
  /// The latest μ.
  [[nodiscard]] ScalarField<Dim, 1> chemical_potential() const { return part<3>(); }

  /// The Power of the latest v and μ, with the work of the problem's Terms, and of the reaction where the velocity
  /// is given.
  /// @param phase The φ at which the scheme takes ρ, η, b and l.
  /// @param phase_rate What the scheme takes for ∂ₜφ.
  [[nodiscard]] Power power(const PhaseField<Dim, Model>& phase, const PhaseField<Dim, Model>& phase_rate) const {
    return power(phase, phase_rate, phase);
  }
  /// The same for a scheme that gives Terms::wall_drag() another φ.
  [[nodiscard]] Power power(const PhaseField<Dim, Model>& phase, const PhaseField<Dim, Model>& phase_rate,
                            const PhaseField<Dim, Model>& drag_phase) const {
    Power result = meniscus::power(terms_, velocity(), chemical_potential(), phase, phase_rate, drag_phase);
    result.boundary += reaction_;
    extras_.add_work(unknowns_, phase_rate.values, result);
    return result;
  }

  /// (φ − φ₀)/τ
  [[nodiscard]] PhaseField<Dim, Model> phase_rate() const {
    auto rate = phase();
    detail::combine(rate.values.size(), rate.values.data(), 1 / tau_, rate.values.data(), -1 / tau_,
                    old_phase_.values.data());
    return rate;
  }

  /// Sets the velocity that the step ends with, if that is not the v that it solved for.
  void end_with(VectorField<Dim, 2> velocity) {
    detail::require(velocity.mesh() == old_.mesh(), "the velocity lies on another mesh than the state");
    final_velocity_ = std::move(velocity);
  }

  /// Ends the step with the v that meets the boundary data and has (ρv, w) = `momentum` for all w, at the latest φ.
  /// Returns the work that the boundary data do in that.
  double end_with_momentum(const Vector& momentum, VectorField<Dim, 2> guess);

  /// Newton's method may diverge in a step that is long against capillarity. If `solve_over(τ)` fails, this leads it
  /// there through the solutions of ever longer steps from the same state, which only serve as its guesses.
  void solve_gradually(const std::function<void(double)>& solve_over);

  /// For a scheme whose theorem is about a modified energy: by how much that exceeds the true one before the step and
  /// after it. The ledger counts this as energy of the interface.
  void correct_energy(double before, double after) { corrections_ = {before, after}; }

 private:
  static constexpr bool precise = Model == ModelKind::precise;
  friend class StepSolver<Dim>;

  Step(detail::Workspace<Dim>& work, const State<Dim>& old, double tau, StepOptions options, double tolerance,
       SolverEffort& effort);
  void solve_for_phase(const detail::Equations& equations);
  void solve_for_flow(const detail::Equations& equations);  // alone, or with the phase field
  detail::NewtonOutcome iterate(const detail::Equations& equations, detail::FlowPreconditioner<Dim>* flow,
                                const detail::Newton::Limits& limits);
  std::pair<Level<Dim>, Ledger> outcome(const Power& power);

  struct LaggedLayers : detail::Layers<Dim> {
    using detail::Layers<Dim>::Layers;
  };

  void guess(double tau);
  void find_pure_fluid();
  Power advance_companions(Level<Dim>& level);
  detail::PhaseSolver& phase_solver();
  static Terms<Dim, Model> terms_at(detail::Workspace<Dim>& work, const State<Dim>& old, double tau, double time);

  [[nodiscard]] double coefficient_share() const { return static_cast<int>(options_.coefficients) / 2.0; }
  [[nodiscard]] double centre() const { return old_.time + (middle() ? tau_ / 2 : tau_); }
  [[nodiscard]] bool middle() const { return options_.coefficients == Moment::middle; }
  [[nodiscard]] const detail::NodeConstraints& constraints() const {
    return work_.constraints(middle() ? old_.time : old_.time + tau_, old_.time + tau_);
  }
  [[nodiscard]] PhaseField<Dim, Model> coefficient_phase() const {
    auto result = phase();
    const double share = coefficient_share();
    detail::combine(result.values.size(), result.values.data(), share, result.values.data(), 1 - share,
                    old_phase_.values.data());
    return result;
  }

  template <std::size_t I>
  [[nodiscard]] auto part() const {
    const auto& space = space_.template part<I>();
    Vector values(space.size());
    detail::copy_scaled(space.size(), values.data(), 1, unknowns_.data() + space_.offset(I));
    return Field(space, std::move(values));
  }

  detail::Workspace<Dim>& work_;
  const State<Dim>& old_;
  SolverEffort& effort_;
  double tau_, tolerance_;
  StepOptions options_;
  detail::StepSpace<Dim, Model> space_;
  detail::Blocks blocks_;
  PhaseField<Dim, Model> old_phase_;
  Terms<Dim, Model> terms_;
  detail::TermList<Dim, Model> extras_;
  detail::Lagging<Dim> lagging_;
  detail::MiddleValues<Dim> middles_;
  Vector before_, unknowns_;
  std::optional<VectorField<Dim, 2>> final_velocity_;
  Energy energy_before_;
  detail::Notes grip_notes_;
  std::array<double, 2> corrections_{};
  double reaction_ = 0;
  bool pure_ = false;  // whether one fluid is alone, and stays so
};

}  // namespace meniscus

/// @cond
template <>
struct std::tuple_size<meniscus::StepOptions>
    : meniscus::detail::BoundMembers<&meniscus::StepOptions::inertia, &meniscus::StepOptions::coefficients,
                                     &meniscus::StepOptions::energy_stable> {};
/// @endcond
