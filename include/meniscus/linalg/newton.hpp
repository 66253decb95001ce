/// @file
/// Newton's method with GMRES.
#pragma once

#include <meniscus/linalg/gmres.hpp>

namespace meniscus::detail {

/// F(x) = 0, with a preconditioner P. The size of the error is taken to be |scale ∘ P⁻¹F(x)|.
struct NonlinearSystem {
  virtual ~NonlinearSystem() = default;
  /// F(x). Later products are with the Jacobian at this x, or at the one of the last linearise().
  virtual void residual(const Vector& x, Vector& result) = 0;
  /// Renews P, and the Jacobian if it is stored, at the x of the last residual.
  virtual void linearise() = 0;
  virtual void multiply(const Vector& direction, Vector& result) = 0;
  virtual void precondition(const Vector& residual, Vector& result) = 0;
  /// Moves on to a more robust P, if there is one.
  virtual bool strengthen() { return false; }
  /// If the equations make some energy least, how fast that falls against the direction `step`, at the x with this
  /// residual. Otherwise zero.
  [[nodiscard]] virtual double descent(const Vector& /*step*/, const Vector& /*residual*/) const { return 0; }
  [[nodiscard]] virtual const Vector& scale() const = 0;
  /// The error that may remain in the solution x, and the one below which round-off may stop all progress.
  [[nodiscard]] virtual std::pair<double, double> tolerances(const Vector& x) const = 0;
};

struct NewtonOutcome {
  int iterations = 0, linear_iterations = 0;
  double decades = 0;  // by which the linear solves reduced their residuals
};

class Newton {
 public:
  struct Limits {
    int iterations = 50;
    int linear_iterations = 200;  // of one linear solve
    bool linear = false;
    bool contracts = false;  // whether x − P⁻¹F(x) is sure to be better than x
  };

  template <class = void>
  [[gnu::noinline]] NewtonOutcome solve(NonlinearSystem& system, Vector& x, const Limits& limits) {
    system_ = &system;
    NewtonOutcome outcome;
    system.residual(x, residual_);
    double error = renew(), forcing = limits.linear ? 1e-6 : 1e-3, best = error;
    int setbacks = 0, descents = 0;
    for (;; ++outcome.iterations) {
      if (!is_finite(error)) throw SolverError("the residual is not finite");

      move(x, 1, estimate_);
      const auto [tolerance, noise] = system.tolerances(trial_);
      if (error <= tolerance && limits.contracts) x.swap(trial_);
      if (error <= tolerance) return outcome;
      if (outcome.iterations >= limits.iterations + std::min(descents, most_descents) || setbacks == 20) {
        if (error <= noise) return outcome;
        throw SolverError(fmt::format("after {} iterations the error is still {:.2g} times the tolerance",
                                      outcome.iterations, error / tolerance));
      }

      const double aim = descents > 0 ? 0.5 * std::min(tolerance, system.tolerances(x).first)
                                      : (limits.linear ? 0.9 : 0.5) * tolerance;
      const auto linear = solve_linear(forcing * error < 5 * aim ? aim : forcing * error, limits.linear_iterations);
      outcome.linear_iterations += linear.iterations;
      outcome.decades += std::log10(error / std::max(linear.residual, 1e-8 * error));
      if (!is_below(linear.residual, std::max(aim, 0.1 * error)) && system.strengthen()) {
        best = error = renew();
        continue;
      }
      move(x, 1, step_);
      // GMRES only estimates its residual, so a very great reduction needs the true one to confirm it.
      if (limits.linear && is_at_most(linear.residual, system.tolerances(trial_).first) &&
          linear.residual > 1e-7 * error) {
        x.swap(trial_);
        return ++outcome.iterations, outcome;
      }

      // On the kinks of a potential the error may grow for a few full steps before it collapses, so the line search
      // only sets in when it has not found a new low for a while.
      const double descent = limits.linear ? 0 : system.descent(step_, residual_);
      double next = evaluate(trial_), length = 1;
      const bool careful = setbacks >= 6;
      // Beside a steep flank of the potential the error is no guide at all, but the energy is.
      if (descent > 0 && error > noise && (descents > 0 || !is_below(next, (careful ? 1 : 1e3) * error))) {
        descend(x, descent);
        ++descents;
        best = error = renew();
        forcing = 1e-9;
        continue;
      }
      while (length > 1e-3 && !is_below(next, (careful ? 1 - length / 10 : 1e3) * error)) {
        length /= 2;
        move(x, length, step_);
        next = evaluate(trial_);
      }
      x.swap(trial_);
      if (next > 0.5 * error && is_at_most(next, noise)) return ++outcome.iterations, outcome;
      setbacks = next < 0.9 * best ? 0 : setbacks + 1;
      best = std::min(best, next);
      // After Eisenstat and Walker: solve no better than the linear model has just proved to be.
      if (!limits.linear) forcing = std::clamp(0.3 * std::abs(next - linear.residual) / error, 1e-3, 0.03);
      const bool outdated = !limits.linear && next > tolerance && (next > 0.03 * error || next > 100 * tolerance);
      error = outdated ? renew() : next;
    }
  }

 private:
  static constexpr int most_descents = 300;

  /// Moves x along the step to where the energy is about least, and leaves its residual. The residual is at first that
  /// of the whole step, and `descent` that at x.
  void descend(Vector& x, double descent) {
    double low = 0, high = 1;
    double slope = system_->descent(step_, residual_);
    const bool overshoots = !is_at_most(0, slope);
    for (int halving = 0; overshoots && halving < 50 && !is_below(std::abs(slope), 0.3 * descent); ++halving) {
      const double length = (low + high) / 2;
      move(x, length, step_);
      system_->residual(trial_, residual_);
      slope = system_->descent(step_, residual_);
      (is_below(0, slope) ? low : high) = length;
    }
    x.swap(trial_);
  }

  void move(const Vector& x, double length, const Vector& step) {
    trial_.resize(x.size());
    combine(x.size(), trial_.data(), 1, x.data(), -length, step.data());
  }
  [[gnu::noinline]] double measure() {
    system_->precondition(residual_, estimate_);
    return distance(estimate_.size(), system_->scale().data(), estimate_.data(), 0, estimate_.data());
  }
  double evaluate(const Vector& x) {
    system_->residual(x, residual_);
    return is_finite(sum_of(residual_.size(), residual_.data())) ? measure() : infinity();
  }
  double renew() {
    if (!is_finite(sum_of(residual_.size(), residual_.data()))) return infinity();
    system_->linearise();
    return measure();
  }

  template <class = void>
  Gmres::Outcome solve_linear(double goal, int linear_iterations) {
    const auto apply = [&](const Vector& in, Vector& out) {
      system_->multiply(in, product_);
      system_->precondition(product_, out);
    };
    return gmres_.solve(apply, estimate_, system_->scale(), goal, linear_iterations, step_);
  }

  NonlinearSystem* system_ = nullptr;
  Gmres gmres_;
  Vector residual_, estimate_, step_, trial_, product_;
};

}  // namespace meniscus::detail
