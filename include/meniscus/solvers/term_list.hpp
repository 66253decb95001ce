/// @file
/// The Terms of a problem within one step: how they join its equations, and the work that they do.
#pragma once

#include <meniscus/solvers/equations.hpp>

namespace meniscus {

/// What a Term knows of the step that it joins. Copies are cheap, and valid for that step.
template <int Dim>
struct TermContext {
  const Terms<Dim>& terms;  ///< ρ, η and the terms of the model.
  const State<Dim>& old;    ///< The state at the start of the step.
  double time;              ///< The time that the unknowns v, p and μ belong to.
  double tau;               ///< The length of the step.

  /// φ at that time, from the unknown φ, which belongs to the end of the step, and from φ₀ = `old.phase`.
  MENISCUS_INLINE auto phase(const auto& phi, const auto& phi0) const {
    const double share = (time - old.time) / tau;
    return share * phi + (1 - share) * phi0;
  }
};

namespace detail {

template <int Dim>
class TermList {
 public:
  TermList(const Workspace<Dim>& work, const TermContext<Dim>& context) : space_(work.space), context_(context) {
    for (const Term& term : work.problem.terms) term.template join<Dim>()(*this);
  }

  [[nodiscard]] const TermContext<Dim>& context() const { return context_; }

  template <class F>
  void add(const F& form) {
    for_integrals(form, [&]<class Integral>(const Integral& integral) {
      const auto kept = std::make_shared<const meniscus::Form<Integral>>(meniscus::Form<Integral>{{integral}});
      entries_.push_back({kept, Integral::on_boundary, equations_of<FlowParts>(space_, *kept),
                          equations_of<PhaseParts>(space_, *kept), equations_of<AllParts>(space_, *kept)});
    });
  }

  /// The equations with the terms added. They refer to this list.
  [[nodiscard]] Equations joined_to(Equations equations) const {
    for (const Entry& entry : entries_) {
      const Equations& term = entry.like(equations);
      equations.built_in = false;
      equations.residual = both(std::move(equations.residual), term.residual);
      if (term.product) equations.product = both(std::move(equations.product), term.product);
      if (term.phase_jacobian)
        equations.phase_jacobian = both(std::move(equations.phase_jacobian), term.phase_jacobian);
    }
    return equations;
  }

  /// Keeps what the terms amounted to in the equations that were just solved.
  void note_solution(const Equations& equations, const Vector& unknowns) {
    if (entries_.empty()) return;
    const Index begin = space_.offset(equations.first), size = space_.offset(equations.last) - begin;
    for (Vector& residual : residuals_) {
      if (residual.size() == 0) residual = Vector::Zero(space_.size());
      set_zero(size, residual.data() + begin);
    }
    for (const Entry& entry : entries_) {
      entry.like(equations).residual(unknowns.data(), residuals_[entry.on_boundary ? 1 : 0].data() + begin);
    }
  }

  /// The energy law tests the equations with w = v, q = −p, ψ = μ and χ = ∂ₜφ, and so it does the terms.
  void add_work(const Vector& unknowns, const Vector& phase_rate, Power& power) const {
    const auto work = [&](const Vector& residual) {
      if (residual.size() == 0) return 0.0;
      const auto tested = [&](std::size_t row, const double* test) {
        return dot_of(space_.offset(row + 1) - space_.offset(row), residual.data() + space_.offset(row), test);
      };
      const auto unknown = [&](std::size_t part) { return unknowns.data() + space_.offset(part); };
      const double of_flow = tested(0, unknown(0));
      const double of_pressure = tested(1, unknown(1));
      const double of_transport = tested(2, unknown(3));
      return of_pressure - of_flow - of_transport - tested(3, phase_rate.data());
    };
    power.gravity += work(residuals_[0]);
    power.boundary += work(residuals_[1]);
  }

 private:
  struct Entry {
    std::shared_ptr<const void> form;
    bool on_boundary;
    Equations flow, phase, all;

    [[nodiscard]] const Equations& like(const Equations& other) const {
      return !other.phase() ? flow : other.flow() ? all : phase;
    }
  };

  template <class... Arguments>
  static std::function<void(Arguments...)> both(std::function<void(Arguments...)> first,
                                                const std::function<void(Arguments...)>& second) {
    return [first = std::move(first), &second](Arguments... arguments) {
      first(arguments...);
      second(arguments...);
    };
  }

  const TwoPhaseSpace<Dim>& space_;
  TermContext<Dim> context_;
  std::vector<Entry> entries_;
  std::array<Vector, 2> residuals_;  // of the integrals over cells, and of those over boundaries
};

}  // namespace detail
}  // namespace meniscus
