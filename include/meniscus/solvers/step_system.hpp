/// @file
/// The equations of the flow, of the phase field or of both, as Newton's method sees them.
#pragma once

#include <meniscus/solvers/equations.hpp>
#include <meniscus/solvers/mend_content.hpp>

namespace meniscus::detail {

template <int Dim>
class StepSystem final : public NonlinearSystem {
 public:
  struct Context {
    Workspace<Dim>& work;
    const NodeConstraints& constraints;
    PhaseSolver* phase;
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
        blocks_(equations.blocks),
        begin_(equations.begin()),
        size_(equations.end() - begin_),
        scale_(size_) {
    const Interface& interface = context.work.problem.interface;
    const double depth = context.work.problem.fluids.surface_tension / interface.thickness;
    steepness_ =
        std::max(1e-3 * interface.potential.max_curvature().value_or(0) / interface.potential.whole()(0.0), 1.0);
    // With a gentle potential, or without a convex energy, the plain line search does better.
    const Curve& well = interface.potential.whole();
    const double flank =
        std::max({interface.potential.max_curvature().value_or(0), well.curvature(-1.5), well.curvature(1.5)});
    const bool kinked = (context.convex || !equations.flow()) && find_wall(context.work.problem, has_nonlinear_law);
    descends_ = moves_phase() && (kinked || flank > (context.convex ? 50 : 2000) * well(0.0));
    weigh_phase(depth);
    if (!equations.flow()) return;
    copy_scaled(blocks_.phase, scale_.data(), 1, context.flow->scale().data());
    if (!equations.phase()) return;
    // Weigh the flow so that the tolerance means as much to it as to the phase field.
    const auto [of_flow, of_phase] = changes(unknowns);
    const double weight = of_flow > 0 ? std::clamp(of_phase / of_flow, 1.0, 30.0) : 1;
    copy_scaled(blocks_.phase, scale_.data(), weight, scale_.data());
  }

  NewtonOutcome solve(Newton::Limits limits) {
    Vector x(size_);
    copy_scaled(size_, x.data(), 1, unknowns_.data() + begin_);
    Newton& newton = equations_.flow() ? context_.work.flow_newton : context_.work.phase_newton;
    auto outcome = newton.solve(*this, x, limits);
    if (equations_.flow() && !equations_.trusted) make_up_for_softness(newton, x, limits, outcome);
    if (moves_phase())
      blocks_.quadratic_phase() ? keep_nonlinear_content(x) : keep_content(x.data() + own(blocks_.phase));
    copy_scaled(size_, unknowns_.data() + begin_, 1, x.data());
    return outcome;
  }

  void residual(const Vector& x, Vector& result) override {
    copy_scaled(size_, unknowns_.data() + begin_, 1, x.data());
    equations_.residual(unknowns_.data(), zeroed(result));
    if (equations_.flow()) context_.constraints.project(result.data());
    if (equations_.phase()) totals_ = context_.work.operators.basin_sums(result.data() + own(blocks_.transport_rows));
  }

  void linearise() override {
    if (!moves_phase()) return;
    const auto add = [&](const PhaseDestinations& to) { equations_.phase_jacobian(unknowns_.data(), to); };
    context_.phase->build(add, direct_);
  }

  void multiply(const Vector& direction, Vector& result) override {
    result.resize(size_);
    if (!equations_.flow()) return context_.phase->multiply(direction.data(), result.data());
    equations_.product(unknowns_.data(), direction.data(), zeroed(result));
    context_.constraints.project(result.data());
  }

  void precondition(const Vector& residual, Vector& result) override {
    result.resize(size_);
    if (!equations_.flow()) return context_.phase->apply(residual.data(), result.data());
    if (!moves_phase()) {
      set_zero(size_ - blocks_.phase, result.data() + blocks_.phase);
      return context_.flow->apply(residual.data(), result.data());
    }
    work_.resize(size_);
    copy_scaled(size_, work_.data(), 1, residual.data());
    precondition_coupled(work_.data(), result.data());
  }

  bool strengthen() override { return moves_phase() && !std::exchange(direct_, true); }

  /// Where the other equations hold, that of μ is the gradient in φ of an energy, which a convex split makes convex.
  [[nodiscard]] double descent(const Vector& step, const Vector& residual) const override {
    if (!descends_) return 0;
    return dot_of(blocks_.phase_nodes(), step.data() + own(blocks_.phase),
                  residual.data() + own(blocks_.potential_rows));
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
  /// From a place among all unknowns to that among the ones that are solved for.
  [[nodiscard]] Index own(Index place) const { return place - begin_; }

  /// `depth` is σ/ε.
  void weigh_phase(double depth) {
    const Vector& mass = context_.work.operators.mass;
    Vector spread;  // over the nodes of P2
    if (blocks_.quadratic_phase()) {
      spread = Vector::Zero(blocks_.phase_nodes());
      node_ends(context_.work.space.mesh()).add(Dim == 2 ? 0.25 : 0.125, mass.data(), spread.data());
    }
    const double *weight = blocks_.quadratic_phase() ? spread.data() : mass.data(),
                 *phase = unknowns_.data() + blocks_.phase;
    rest_ =
        std::sqrt(depth * sum_entries(blocks_.phase_nodes(), [=](Index i) { return weight[i] * phase[i] * phase[i]; }));
    if (!equations_.phase()) return;
    for (Index i = 0; i < blocks_.phase_nodes(); ++i) scale_[own(blocks_.phase) + i] = std::sqrt(depth * weight[i]);
    for (Index i = 0; i < mass.size(); ++i)
      scale_[own(blocks_.chemical_potential) + i] = std::sqrt(depth * mass[i]) / depth;
  }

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
    const Index velocities = blocks_.pressure;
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
    double* change = unknowns_.data() + blocks_.phase;
    combine(blocks_.vertices(), change, 1, phase, -1, change);
    const Vector response = context_.work.phase.response_of_total();
    const std::valarray<double> shifts =
        (totals_ + operators.basin_sums(change, response.data())) / operators.basin_sums(response.data());
    for (Index i = 0; i < blocks_.vertices(); ++i) phase[i] -= shifts[operators.basin[i]];
  }

  /// The same for ∫Q(φ), by the secant method. The last residual must have been taken at x.
  void keep_nonlinear_content(Vector& x) {
    const MeshOperators<Dim>& operators = context_.work.operators;
    const NodeEnds<Dim>& nodes = node_ends(context_.work.space.mesh());
    double* phase = x.data() + own(blocks_.phase);
    ScalarField<Dim, 1> linear(context_.work.space.mesh());
    for (Index i = 0; i < blocks_.vertices(); ++i) linear.values[i] = phase[nodes.at_vertex[i]];
    Vector direction = Vector::Zero(blocks_.end - blocks_.phase), response(direction.size());
    copy_scaled(blocks_.phase_nodes(), direction.data(), 1, mending_direction(linear).values.data());
    context_.phase->multiply(direction.data(), response.data());
    std::valarray<double> slopes = operators.basin_sums(response.data() + (blocks_.transport_rows - blocks_.phase));
    double doubt = 0.1;  // about the relative error of those slopes
    for (int round = 0; round < 8; ++round) {
      const std::valarray<double> before = totals_, shifts = totals_ / slopes;
      for (Index i = 0; i < blocks_.phase_nodes(); ++i)
        phase[i] -= shifts[operators.basin[nodes.ends[i][0]]] * direction[i];
      const double largest = std::abs(shifts).max();
      if (doubt * largest < 1e-13) return;
      residual(x, work_);
      for (std::size_t basin = 0; basin < slopes.size(); ++basin) {
        if (std::abs(shifts[basin]) > 1e-12) slopes[basin] = (before[basin] - totals_[basin]) / shifts[basin];
      }
      doubt = std::max(largest, 1e-15 / largest);
    }
    throw SolverError("the content of the phase field could not be kept");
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
    const Index velocities = blocks_.pressure;
    return {equations_.flow() ? length(0, velocities, 1) + 1e-3 * length(0, velocities, 0) : 0,
            equations_.phase() ? length(own(blocks_.phase), blocks_.phase_nodes(), 1) : 0};
  }

  /// The phase field first, and then the flow with the force that this adds. Within a pure fluid, φv·∇ψ repeats the
  /// continuity equation and φ∇μ is a pressure. Both are taken out exactly, since the inexact flow solve would
  /// otherwise turn them into large false couplings.
  void precondition_coupled(double* residual, double* result) {
    const Index vertices = blocks_.vertices();
    const double *carried = equations_.carried, *mu = result + blocks_.chemical_potential;
    const double* continuity = residual + blocks_.pressure;
    double* transport = residual + blocks_.transport_rows;
    for_entries(vertices, [=](Index i) { transport[i] += carried[i] * continuity[i]; });
    context_.phase->apply(residual + blocks_.phase, result + blocks_.phase);

    double* pressure = result + blocks_.pressure;
    for_entries(vertices, [=](Index i) { pressure[i] = carried[i] * mu[i]; });
    equations_.coupling(result, residual);
    context_.flow->apply(residual, result);
    for_entries(vertices, [=](Index i) { pressure[i] -= carried[i] * mu[i]; });
  }

  Context context_;
  const Equations& equations_;
  Vector& unknowns_;
  Blocks blocks_;
  Index begin_, size_;
  Vector scale_, work_;
  double rest_ = 0;               // the size of φ, whose round-off stirs even a fluid at rest
  std::valarray<double> totals_;  // the sum of the transport equations over each basin, at `unknowns_`
  // Where W″ is huge, the next step of Newton's method is short even if the solution lies far off, where W″ is not.
  double steepness_ = 1;
  bool descends_ = false, direct_ = false;
};

}  // namespace meniscus::detail
