/// @file
/// The equations of the flow, of the phase field or of both, as Newton's method sees them.
#pragma once

#include <meniscus/solvers/equations.hpp>

namespace meniscus::detail {

template <int Dim>
class StepSystem final : public NonlinearSystem {
 public:
  struct Context {
    Workspace<Dim>& work;
    const NodeConstraints& constraints;
    FlowPreconditioner<Dim>* flow;  // built, if the flow is among the unknowns
    const Vector& before;           // the unknowns if nothing changed
    double tolerance;
    bool pure = false;    // whether φ and μ are known to stay as they are
    bool convex = false;  // whether the scheme is of the kind that splits the potential
  };

  StepSystem(const Context& context, const Equations& equations, Vector& unknowns)
      : context_(context),
        equations_(equations),
        unknowns_(unknowns),
        nodes_(context.work.operators.mass.size()),
        flow_size_(context.work.space.offset(2)),
        begin_(context.work.space.offset(equations.first)),
        size_(context.work.space.offset(equations.last) - begin_),
        scale_(size_) {
    const Interface& interface = context.work.problem.interface;
    const double depth = context.work.problem.fluids.surface_tension / interface.thickness;
    steepness_ =
        std::max(1e-3 * interface.potential.max_curvature().value_or(0) / interface.potential.whole()(0.0), 1.0);
    // With a gentle potential, or without a convex energy, the plain line search does better.
    const Curve& well = interface.potential.whole();
    const double flank =
        std::max({interface.potential.max_curvature().value_or(0), well.curvature(-1.5), well.curvature(1.5)});
    descends_ = moves_phase() && flank > (context.convex ? 50 : 2000) * well(0.0);
    const double *mass = context.work.operators.mass.data(), *phase = unknowns.data() + flow_size_;
    rest_ = std::sqrt(depth * sum_entries(nodes_, [=](Index i) { return mass[i] * phase[i] * phase[i]; }));
    for (Index i = 0; i < nodes_ && equations.phase(); ++i) {
      scale_[phase_begin() + i] = std::sqrt(depth * mass[i]);
      scale_[phase_begin() + nodes_ + i] = scale_[phase_begin() + i] / depth;
    }
    if (!equations.flow()) return;
    copy_scaled(flow_size_, scale_.data(), 1, context.flow->scale().data());
    if (!equations.phase()) return;
    // Weigh the flow so that the tolerance means as much to it as to the phase field.
    const auto [of_flow, of_phase] = changes(unknowns);
    const double weight = of_flow > 0 ? std::clamp(of_phase / of_flow, 1.0, 30.0) : 1;
    copy_scaled(flow_size_, scale_.data(), weight, scale_.data());
  }

  NewtonOutcome solve(Newton::Limits limits) {
    Vector x(size_);
    copy_scaled(size_, x.data(), 1, unknowns_.data() + begin_);
    Newton& newton = equations_.flow() ? context_.work.flow_newton : context_.work.phase_newton;
    auto outcome = newton.solve(*this, x, limits);
    if (equations_.flow() && !equations_.built_in) make_up_for_softness(newton, x, limits, outcome);
    if (moves_phase()) keep_content(x.data() + phase_begin());
    copy_scaled(size_, unknowns_.data() + begin_, 1, x.data());
    return outcome;
  }

  void residual(const Vector& x, Vector& result) override {
    copy_scaled(size_, unknowns_.data() + begin_, 1, x.data());
    equations_.residual(unknowns_.data(), zeroed(result));
    if (equations_.flow()) context_.constraints.project(result.data());
    if (equations_.phase()) totals_ = context_.work.operators.basin_sums(result.data() + phase_begin());
  }

  void linearise() override {
    if (!moves_phase()) return;
    const auto add = [&](BlockMatrix<double, 2>& matrix) { equations_.phase_jacobian(unknowns_.data(), matrix); };
    context_.work.phase.build(add, direct_);
  }

  void multiply(const Vector& direction, Vector& result) override {
    result.resize(size_);
    if (!equations_.flow()) return context_.work.phase.multiply(direction.data(), result.data());
    equations_.product(unknowns_.data(), direction.data(), zeroed(result));
    context_.constraints.project(result.data());
  }

  void precondition(const Vector& residual, Vector& result) override {
    result.resize(size_);
    if (!equations_.flow()) return context_.work.phase.apply(residual.data(), result.data());
    if (!moves_phase()) {
      set_zero(size_ - flow_size_, result.data() + flow_size_);
      return context_.flow->apply(residual.data(), result.data());
    }
    work_.resize(size_);
    copy_scaled(size_, work_.data(), 1, residual.data());
    precondition_coupled(work_.data(), result.data());
  }

  bool strengthen() override { return moves_phase() && !std::exchange(direct_, true); }

  /// Where the other equations hold, that of μ is the gradient in φ of an energy, which a convex split makes convex.
  [[nodiscard]] double descent(const Vector& step, const Vector& residual) const override {
    return descends_ ? dot_of(nodes_, step.data() + phase_begin(), residual.data() + phase_begin() + nodes_) : 0;
  }

  [[nodiscard]] const Vector& scale() const override { return scale_; }

  [[nodiscard]] std::pair<double, double> tolerances(const Vector& x) const override {
    const auto [of_flow, of_phase] = changes(x);
    const double all = std::hypot(distance(size_, scale_.data(), x.data(), 0, x.data()), rest_);
    const double tolerance = context_.tolerance / (moves_phase() ? steepness_ : 1) * std::hypot(of_flow, of_phase);
    return {tolerance + 1e-13 * all, tolerance + 1e-9 * all};
  }

 private:
  [[nodiscard]] bool moves_phase() const { return equations_.phase() && !context_.pure; }
  [[nodiscard]] Index phase_begin() const { return size_ - 2 * nodes_; }

  /// Newton's method judges its error by P⁻¹F, and P knows only the fluids of the problem. If a form's own terms make
  /// the flow softer than that, as shear thinning does, the error is greater by that factor. So this solves on.
  void make_up_for_softness(Newton& newton, Vector& x, const Newton::Limits& limits, NewtonOutcome& outcome) {
    const double tolerance = context_.tolerance;
    for (double allowed = 2, found = softness(x); !is_at_most(found, allowed); found = softness(x)) {
      allowed = 2 * found;
      context_.tolerance = tolerance / allowed;
      try {
        const NewtonOutcome more = newton.solve(*this, x, limits);
        outcome.iterations += more.iterations;
        outcome.linear_iterations += more.linear_iterations;
        outcome.decades += more.decades;
      } catch (const SolverError& error) {
        throw SolverError(
            fmt::format("{}; the form resists the flow {:.0f} times less than the fluids of the problem do, so "
                        "give them a viscosity that is typical of this flow",
                        error.what(), found));
      }
    }
  }

  /// |δ| / |P⁻¹Jδ| at x, where δ is the change of the velocity in this step.
  double softness(const Vector& x) {
    const Index velocities = flow_size_ - nodes_;
    const auto length = [&](const Vector& v) { return distance(velocities, scale_.data(), v.data(), 0, v.data()); };
    Vector change, force, response;
    combine(velocities, zeroed(change), 1, x.data(), -1, context_.before.data());
    context_.constraints.project(change.data());
    if (length(change) == 0) return 1;
    copy_scaled(size_, unknowns_.data(), 1, x.data());
    multiply(change, force);
    precondition(force, response);
    return length(change) / length(response);
  }

  /// The sum of the transport equations over a basin is linear in φ. Solving it exactly, by a shift of φ, keeps ∫φ
  /// however loose the rest is.
  void keep_content(double* phase) {
    const MeshOperators<Dim>& operators = context_.work.operators;
    double* change = unknowns_.data() + flow_size_;
    combine(nodes_, change, 1, phase, -1, change);
    const Vector response = context_.work.phase.response_of_total();
    const std::valarray<double> shifts =
        (totals_ + operators.basin_sums(change, response.data())) / operators.basin_sums(response.data());
    for (Index i = 0; i < nodes_; ++i) phase[i] -= shifts[operators.basin[i]];
  }

  double* zeroed(Vector& vector) const {
    vector.resize(size_);
    set_zero(size_, vector.data());
    return vector.data();
  }

  /// How far v and φ have changed. A steady flow need not be solved to round-off, so a little of v itself counts.
  [[nodiscard]] std::pair<double, double> changes(const Vector& x) const {
    const auto length = [&](Index from, Index count, double old) {
      return distance(count, scale_.data() + from, x.data() + from, old, context_.before.data() + begin_ + from);
    };
    const Index velocities = flow_size_ - nodes_;
    return {equations_.flow() ? length(0, velocities, 1) + 1e-3 * length(0, velocities, 0) : 0,
            equations_.phase() ? length(phase_begin(), nodes_, 1) : 0};
  }

  /// The phase field first, and then the flow with the force that this adds. Within a pure fluid, φv·∇ψ repeats the
  /// continuity equation and φ∇μ is a pressure. Both are taken out exactly, since the inexact flow solve would
  /// otherwise turn them into large false couplings.
  void precondition_coupled(double* residual, double* result) {
    const double *phase = equations_.coupling_phase, *mu = result + flow_size_ + nodes_;
    double* transport = residual + flow_size_;
    for_entries(nodes_, [=, continuity = transport - nodes_](Index i) { transport[i] += phase[i] * continuity[i]; });
    context_.work.phase.apply(transport, result + flow_size_);

    double* pressure = result + flow_size_ - nodes_;
    for_entries(nodes_, [=](Index i) { pressure[i] = phase[i] * mu[i]; });
    equations_.coupling(result, residual);
    context_.flow->apply(residual, result);
    for_entries(nodes_, [=](Index i) { pressure[i] -= phase[i] * mu[i]; });
  }

  Context context_;
  const Equations& equations_;
  Vector& unknowns_;
  Index nodes_, flow_size_, begin_, size_;
  Vector scale_, work_;
  double rest_ = 0;               // the size of φ, whose round-off stirs even a fluid at rest
  std::valarray<double> totals_;  // the sum of the transport equations over each basin, at `unknowns_`
  // Where W″ is huge, the next step of Newton's method is short even if the solution lies far off, where W″ is not.
  double steepness_ = 1;
  bool descends_ = false, direct_ = false;
};

}  // namespace meniscus::detail
