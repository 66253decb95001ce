#include <meniscus/testing/energy_check.hpp>

#include "instances.hpp"
#include "support/catch.hpp"

using namespace meniscus;

namespace {

/// The weights of the new level in a decoupled scheme. These defaults are the paper's.
struct Treatment {
  double convex = 1, concave = 0;  // in W₊′ and W₋′
  double added_mobility = 1;       // of τφ₀²/ρ₀
  double density = 0.5;            // in the inertia
  double capillarity = 1;          // of φ₀∇μ
  double stabilisation = 0;        // of φ − φ₀ beside W′
};

class TunableScheme {
 public:
  TunableScheme(const Problem& problem, Treatment treatment) : solver_(problem), treatment_(treatment) {}

  [[nodiscard]] Guarantee guarantee() const { return Decoupled<2>(solver_.problem()).guarantee(); }

  Ledger advance(State<2>& state, double tau) {
    return solver_.advance(state, tau, [&, is = treatment_](Step<2>& step) {
      const Terms<2>& terms = step.terms();
      const auto slope = [&](auto phi, auto phi0) {
        const auto blend = [&](const Curve& part, double share) {
          return share * part.slope(phi) + (1 - share) * part.slope(phi0);
        };
        return blend(terms.potential.convex(), is.convex) + blend(terms.potential.concave(), is.concave) +
               is.stabilisation * (phi - phi0);
      };
      const auto wall_slope = [&](auto at, auto phi, auto phi0) { return terms.split_wall_slope(at, phi, phi0); };
      const auto diffusion = [&](auto u, auto test, auto, auto phi0) {
        return dot((is.added_mobility - 1) * tau * phi0 * phi0 / terms.density(phi0) * grad(get<3>(u)),
                   grad(get<2>(test)));
      };
      const auto force = [&](auto u, auto test, auto, auto phi0) {
        const auto [v, p, phi, mu] = u;
        return dot((is.density - 0.5) / tau * (terms.density(phi) - terms.density(phi0)) * v +
                       (is.capillarity - 1) * phi0 * grad(mu),
                   get<0>(test));
      };
      step.solve_phase(transport_form<Carrier::old>(terms, state, tau) +
                       potential_form(terms, state, slope, wall_slope) + over_cells(diffusion, state.phase));
      step.solve_flow(momentum_form(terms, state, tau) + over_cells(force, state.phase));
      return step.power(state.phase, step.phase_rate());
    });
  }

 private:
  StepSolver<2> solver_;
  Treatment treatment_;
};

Verdict check_treatment(const Treatment& treatment) {
  return check_energy_stability([&](const Problem& problem) { return TunableScheme(problem, treatment); });
}

using Trick = std::function<Ledger(Decoupled<2>&, State<2>&, double)>;

/// Does what it likes with a right scheme.
struct TrickScheme {
  Decoupled<2> right;
  Trick trick;
  bool claims = true;
  [[nodiscard]] Guarantee guarantee() const { return claims ? right.guarantee() : Guarantee{false, "it is a guess"}; }
  Ledger advance(State<2>& state, double tau) { return trick(right, state, tau); }
};

Verdict check_trick(const Trick& trick, bool claims = true) {
  return check_energy_stability([&](const Problem& problem) {
    return TrickScheme{Decoupled<2>(problem), trick, claims};
  });
}

Verdict check_forgery(const std::function<void(Ledger&)>& forge) {
  return check_trick([&](Decoupled<2>& right, State<2>& state, double tau) {
    Ledger ledger = right.advance(state, tau);
    forge(ledger);
    return ledger;
  });
}

void expect_breach(const char* name, const Verdict& verdict, Condition condition) {
  INFO(name << ": " << verdict);
  const Violation found = verdict.violation(condition).value_or(Violation{});
  CHECK(found.size > 0);
  CHECK(found.step >= 1);
}

}  // namespace

TEST_CASE("Schemes with a wrong term break the inequality") {
  expect_breach("explicit", check_treatment({.convex = 0}), Condition::energy_inequality);
  expect_breach("implicit", check_treatment({.concave = 1}), Condition::energy_inequality);
  expect_breach("swapped", check_treatment({.convex = 0, .concave = 1}), Condition::energy_inequality);
  expect_breach("half stabilised", check_treatment({.convex = 0, .stabilisation = 0.5}), Condition::energy_inequality);
  expect_breach("no added mobility", check_treatment({.added_mobility = 0}), Condition::energy_inequality);
  expect_breach("new density", check_treatment({.density = 1}), Condition::energy_inequality);
  expect_breach("old density", check_treatment({.density = 0}), Condition::energy_inequality);
  expect_breach("strong capillarity", check_treatment({.capillarity = 1.1}), Condition::energy_inequality);
  expect_breach("no capillarity", check_treatment({.capillarity = 0}), Condition::energy_inequality);
}

TEST_CASE("Unusual schemes pass") {
  CHECK(check_treatment({.convex = 0, .added_mobility = 3, .stabilisation = 200}));
  CHECK(check_trick([](Decoupled<2>& right, State<2>& state, double tau) {
    Ledger ledger = right.advance(state, tau / 3);
    return ledger += right.advance(state, 2 * tau / 3);
  }));
}

TEST_CASE("A ledger that lies is found out") {
  const std::vector<std::function<void(Ledger&)>> forgeries{[](Ledger& ledger) { ledger = {}; },
                                                            [](Ledger& ledger) { ledger.after.kinetic = 0; },
                                                            [](Ledger& ledger) { ledger.before.interface += 1e-6; },
                                                            [](Ledger& ledger) { ledger.physical_dissipation = 0; },
                                                            [](Ledger& ledger) { ledger.physical_dissipation *= 0.95; },
                                                            [](Ledger& ledger) { ledger.gravity_work *= 1.1; },
                                                            [](Ledger& ledger) { ledger.gravity_work += 1e-7; },
                                                            [](Ledger& ledger) { ledger.boundary_work = 1e-3; },
                                                            [](Ledger& ledger) { ledger.remesh_energy = 1e-3; }};
  for (const auto& forge : forgeries) {
    INFO("forgery " << &forge - forgeries.data());
    expect_breach("forged", check_forgery(forge), Condition::true_ledger);
  }
  const auto balanced = [](const Problem& problem) {
    return TrickScheme{Decoupled<2>(problem),
                       [wrong = TunableScheme(problem, {.convex = 0})](auto&, State<2>& state, double tau) mutable {
                         Ledger ledger = wrong.advance(state, tau);
                         ledger.physical_dissipation += ledger.numerical_dissipation();
                         return ledger;
                       }};
  };
  expect_breach("Δp from the balance", check_energy_stability(balanced), Condition::true_ledger);
}

TEST_CASE("A scheme must solve the equations") {
  const auto then = [](const std::function<void(State<2>&, const State<2>&, Ledger&)>& spoil) {
    return check_trick([&](Decoupled<2>& right, State<2>& state, double tau) {
      const State<2> old = state;
      Ledger ledger = right.advance(state, tau);
      spoil(state, old, ledger);
      ledger.after = energy(right.problem(), state);
      return ledger;
    });
  };
  expect_breach("leaks", then([](auto& state, auto&, auto&) { state.phase.values.array() += 1e-7; }),
                Condition::conservation);
  expect_breach("clips", then([](auto& state, auto&, auto&) { state.phase.values = state.phase.values.cwiseMin(1.0); }),
                Condition::conservation);
  expect_breach("no clock", then([](auto& state, auto& old, auto&) { state.time = old.time; }), Condition::consistency);
  expect_breach("NaN", then([](auto& state, auto&, auto&) { state.velocity.values[5] = NAN; }), Condition::solvable);
  expect_breach("throws", then([](auto&, auto&, auto&) { throw std::logic_error("unfinished"); }), Condition::solvable);
  expect_breach("stops the flow", then([](auto& state, auto&, auto&) { state.velocity.values.setZero(); }),
                Condition::consistency);

  expect_breach("does nothing", check_trick([](Decoupled<2>& right, State<2>& state, double tau) {
                  state.time += tau;
                  state.velocity.values.setZero();
                  return Ledger{.before = energy(right.problem(), state), .after = energy(right.problem(), state)};
                }),
                Condition::true_ledger);
  const Trick dawdles = [](Decoupled<2>& right, State<2>& state, double tau) {
    const Ledger ledger = right.advance(state, 0.55 * tau);
    state.time += 0.45 * tau;
    return ledger;
  };
  CHECK(check_trick(dawdles).violation(Condition::consistency));
  const Trick timid = [](Decoupled<2>& right, State<2>& state, double tau) {
    return tau < 1 ? right.advance(state, tau) : throw SolverError("too long");
  };
  CHECK(check_trick(timid).violation(Condition::solvable));
  CHECK_THAT(check_trick(timid, false).explanation(), Contains("failed") && Contains("it is a guess"));
}
