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
    const Terms<Dim>& terms;
    const NodeConstraints& constraints;
    FlowPreconditioner<Dim>* flow;  // built, if the flow is among the unknowns
    const Vector& before;           // the unknowns if nothing changed
    double tolerance, inertia;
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
    const Vector root = context.work.operators.mass.cwiseSqrt();
    const auto phase = unknowns.segment(flow_size_, nodes_);
    if (equations.flow()) scale_.head(flow_size_) = context.flow->scale();
    if (equations.phase()) scale_.tail(2 * nodes_) << std::sqrt(depth) * root, root / std::sqrt(depth);
    rest_ = std::sqrt(depth) * root.cwiseProduct(phase).norm();
    if (!equations.flow() || !equations.phase()) return;
    // Weigh the flow so that the tolerance means as much to it as to the phase field.
    const auto [of_flow, of_phase] = changes(unknowns);
    if (of_flow > 0) scale_.head(flow_size_) *= std::clamp(of_phase / of_flow, 1.0, TUNE(BAL, 30));
  }

  NewtonOutcome solve(Newton::Limits limits) {
    Vector x = unknowns_.segment(begin_, size_);
    const auto outcome =
        (equations_.flow() ? context_.work.flow_newton : context_.work.phase_newton).solve(*this, x, limits);
    if (equations_.phase()) {
      // The sum of the transport equations is linear in φ. Solving it exactly keeps ∫φ, however loose the rest.
      auto phase = x.segment(size_ - 2 * nodes_, nodes_);
      const auto response = context_.work.phase.response_of_total(phase - unknowns_.segment(flow_size_, nodes_));
      phase.array() -= (total_ + response[0]) / response[1];
    }
    unknowns_.segment(begin_, size_) = x;
    return outcome;
  }

  void residual(const Vector& x, Vector& result) override {
    assign(unknowns_.segment(begin_, size_), x);
    equations_.residual(unknowns_.data(), zeroed(result));
    if (equations_.flow()) context_.constraints.project(result.data());
    if (equations_.phase()) total_ = sum_of(result.segment(size_ - 2 * nodes_, nodes_));
  }

  void linearise() override {
    if (!equations_.phase()) return;
    context_.work.phase.build([&](auto& matrix) { equations_.phase_jacobian(unknowns_.data(), matrix); }, direct_);
  }

  void multiply(const Vector& direction, Vector& result) override {
    result.resize(size_);
    if (!equations_.flow()) return context_.work.phase.multiply(direction, result);
    equations_.product(unknowns_.data(), direction.data(), zeroed(result));
    context_.constraints.project(result.data());
  }

  void precondition(const Vector& residual, Vector& result) override {
    result.resize(size_);
    if (!equations_.flow()) return context_.work.phase.apply(residual, result);
    if (!equations_.phase()) return context_.flow->apply(residual, result);
    precondition_coupled(residual, result);
  }

  bool strengthen() override { return equations_.phase() && !std::exchange(direct_, true); }
  [[nodiscard]] const Vector& scale() const override { return scale_; }

  [[nodiscard]] std::pair<double, double> tolerances(const Vector& x) const override {
    const auto [of_flow, of_phase] = changes(x);
    const double all = std::hypot(length_of(x.cwiseProduct(scale_)), rest_);
    const double tolerance = context_.tolerance * std::hypot(of_flow, of_phase);
    return {tolerance + 1e-13 * all, tolerance + 1e-9 * all};
  }

 private:
  double* zeroed(Vector& vector) const {
    vector.resize(size_);
    assign(vector, Vector::Zero(size_));
    return vector.data();
  }

  /// How far v and φ have changed. A steady flow need not be solved to round-off, so a little of v itself counts.
  [[nodiscard]] std::pair<double, double> changes(const Vector& x) const {
    const auto length = [&](Index from, Index count, double old) {
      return length_of((x.segment(from, count) - old * context_.before.segment(begin_ + from, count))
                           .cwiseProduct(scale_.segment(from, count)));
    };
    const Index velocities = flow_size_ - nodes_;
    return {equations_.flow() ? length(0, velocities, 1) + 1e-3 * length(0, velocities, 0) : 0,
            equations_.phase() ? length(size_ - 2 * nodes_, nodes_, 1) : 0};
  }

  /// The phase field first, and then the flow with the force that this adds. Within a pure fluid, φv·∇ψ repeats the
  /// continuity equation and φ∇μ is a pressure. Both are taken out exactly, since the inexact flow solve would
  /// otherwise turn them into large false couplings.
  void precondition_coupled(const Vector& residual, Vector& result) {
    const auto& space = context_.work.space;
    const auto& scalars = space.template part<2>();
    const ScalarField<Dim, 1> phase(scalars, unknowns_.segment(flow_size_, nodes_));
    work_ = residual;
    work_.segment(flow_size_, nodes_) += phase.values.cwiseProduct(residual.segment(flow_size_ - nodes_, nodes_));
    context_.work.phase.apply(work_.tail(2 * nodes_), result.tail(2 * nodes_));

    const ScalarField<Dim, 1> shift(scalars, result.segment(flow_size_, nodes_)), mu(scalars, result.tail(nodes_));
    const ScalarField<Dim, 1> pressure(scalars, phase.values.cwiseProduct(mu.values));
    const Terms<Dim>& terms = context_.terms;
    const auto bulk = [&](auto w, auto, auto phi, auto m, auto p) {
      return dot(grad(p), w) - terms.capillarity(phi, m, w);
    };
    const auto walls = [&](auto w, auto at, auto phi, auto change) {
      return dot(-terms.relaxation(at) * context_.inertia * change * grad(phi), w);
    };
    if (TUNE(GS, 1))
      add_vector<VectorKind::load, Parts<0, 1>>(
          as_mixed(space.template part<0>()),
          over_cells(bulk, phase, mu, pressure).with_degree(3) + over_boundary(terms.boundaries(), walls, phase, shift),
          nullptr, nullptr, work_.data());
    context_.flow->apply(work_.head(flow_size_), result.head(flow_size_));
    result.segment(flow_size_ - nodes_, nodes_) -= pressure.values;
  }

  Context context_;
  const Equations& equations_;
  Vector& unknowns_;
  Index nodes_, flow_size_, begin_, size_;
  Vector scale_, work_;
  double rest_ = 0;   // the size of φ, whose round-off stirs even a fluid at rest
  double total_ = 0;  // the sum of the transport equations at `unknowns_`
  bool direct_ = false;
};

}  // namespace meniscus::detail
