// Must not compile. compile_errors.cmake looks for each expected text, and allows one short error for each.
#include <meniscus/testing/energy_check.hpp>

using namespace meniscus;

struct OnlyConvex {
  auto convex(auto phi) const { return phi; }
};
struct OnlyConcave {
  auto concave(auto phi) const { return phi; }
};
struct OnlyDoubles {
  double convex(double phi) const { return phi; }
  double concave(double phi) const { return phi; }
};
struct NotConst {
  auto shape(auto phi) { return phi; }
};
struct NotCopyable : Quartic {
  std::unique_ptr<int> table;
};
struct ChangingProfile : Quartic {
  double profile(double z) { return z; }
};
struct NoLedger {
  explicit NoLedger(const Problem&) {}
  void advance(State<2>&, double) {}
};
struct NoConstructor {
  Ledger advance(State<2>&, double) { return {}; }
};

// expect: HasConcavePart
static_assert(BulkPotential<OnlyConvex>);
// expect: lacks `template <class T> T concave(T phi) const`
const Verdict half = check_energy_stability(OnlyConvex{});
// expect: lacks `template <class T> T convex(T phi) const`
const Interface interface{.potential = OnlyConcave{}};
// expect: convex and concave must be const templates
const Verdict doubles = check_energy_stability(OnlyDoubles{});
// expect: shape must be a const template
const Wall wall{.energy = NotConst{}};
// expect: must be copyable
const Verdict unique = check_energy_stability(NotCopyable{});
// expect: profile(z) must be const
const AnyPotential changing = ChangingProfile{};
// expect: lacks `Ledger advance(State<2>& state, double tau)`
const Verdict silent = check_energy_stability<NoLedger>();
// expect: lacks a constructor from `const Problem&`
const Verdict unmade = check_energy_stability<NoConstructor>();
// expect: pass a lambda that makes it from
const Verdict made = check_energy_stability(NoConstructor{});
// expect: needs convex and concave
const Verdict number = check_energy_stability(3.0);
