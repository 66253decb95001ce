/// @file
/// Tests a potential, a wall's energy or law, or a scheme against the energy inequality.
#pragma once

#include <meniscus/schemes/coupled.hpp>
#include <meniscus/schemes/linear.hpp>
#include <meniscus/schemes/midpoint.hpp>
#include <meniscus/testing/consistency.hpp>
#include <meniscus/testing/law_check.hpp>
#include <meniscus/testing/mismatch.hpp>
#include <meniscus/testing/pointwise.hpp>

namespace meniscus {

/// Makes a Scheme in 2D from a Problem, as `[](const Problem& problem) { return Coupled<2>(problem); }` does.
template <class F>
concept SchemeFactory = requires(const F& make, const Problem& problem) {
  { make(problem) } -> Scheme<2>;
};

namespace detail {

template <class S>
struct Construct {
  S operator()(const Problem& problem) const { return S(problem); }
};

/// Only erased types get here, so the schemes compile once however many energies a program checks.
template <int Dim>
[[gnu::cold]] void judge_with_schemes(const AnyPotential& potential, const AnyWallEnergy& wall_energy,
                                      Verdict& verdict) {
  const Trials<Dim> make(potential, wall_energy);
  const std::vector<Trial<Dim>> trials{make.sliding(), make.relaxing(), make.overshooting()};
  const auto run = [&](std::string_view name, const auto& factory) {
    judge_runs<Dim>(name, erased_factory<Dim>(factory), trials, {{0.01, 0.1, 1}}, false, verdict);
  };
  run("the coupled scheme", Construct<Coupled<Dim>>{});
  run("the decoupled scheme", Construct<Decoupled<Dim>>{});
  run("the linear scheme", Construct<Linear<Dim>>{});
  verdict.not_covered.emplace_back("the midpoint scheme, whose theorem asks only for continuity and is not run");
  verdict.not_covered.emplace_back("bdf2, inflows and open ends, which have no energy theorem");
}

/// Where the slope of an implicit part jumps, the equations of a step may have no solution. That is then named first.
[[gnu::cold]] inline void blame_kink(const Curve& convex, const Signature& signature, const Magnitude& size,
                                     Verdict& verdict) {
  if (!verdict.violation(Condition::solvable)) return;
  const std::vector<CurveSample> samples = sample_curve(convex, judged_points(signature), size);
  Fault worst;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const double turn = samples[i].slope - samples[i - 1].slope;
    if (samples[i].phi - samples[i - 1].phi < 1e-11 && turn > worst.size) worst = {samples[i].phi, turn};
  }
  if (worst.size <= 1e-3 * size.slope) return;
  worst.text = fmt::format(
      "steps cannot be solved, since the convex part has a kink at φ = {:.6g}, where its slope jumps by {:.3g}; "
      "round it off",
      worst.phi, worst.size);
  verdict.violations.insert(verdict.violations.begin(), violation_of(Condition::solvable, worst));
}

/// @param parts_of Gives the parts of the energy. It may throw, as a closed form may on a wrong parameter.
template <int Dim, class Parts>
[[gnu::cold]] Verdict judge_energy(const std::function<Parts()>& parts_of) {
  constexpr bool bulk = std::same_as<Parts, PotentialParts>;
  Verdict verdict{.subject = bulk ? "The potential" : "The wall energy"};
  try {
    const Parts parts = parts_of();
    verdict = judge_pointwise(parts);
    if (!verdict) {
      verdict.not_covered.emplace_back("runs of the schemes, whose theorems need the conditions above");
    } else if constexpr (bulk) {
      judge_with_schemes<Dim>(AnyPotential(parts), ConvexConcaveWall{}, verdict);
      blame_kink(parts.convex, parts.signature, parts.size, verdict);
    } else {
      judge_with_schemes<Dim>(TruncatedQuartic{}, AnyWallEnergy(parts), verdict);
      for (const double sign : {1, -1}) blame_kink(parts.split(sign).convex, parts.signature, parts.size, verdict);
    }
  } catch (const std::exception& error) {
    verdict.violations.push_back(
        breach(Condition::solvable, infinity(), fmt::format("it cannot be used: {}", error.what())));
  }
  return verdict;
}

template <int Dim>
[[gnu::cold]] Verdict judge_scheme(const ContenderFactory<Dim>& make) {
  const Trials<Dim> smooth(TruncatedQuartic{}, ConvexConcaveWall{}), stiff(RelaxedObstacle{.penalty = 10}, SineWall{});
  const std::vector<Trial<Dim>> trials{smooth.sliding(),    smooth.relaxing(), stiff.overshooting(),
                                       smooth.separating(), smooth.stirred(1), smooth.stirred(-1)};
  // A wrong term of first order in τ shows in short steps, and a wrong time level in long ones.
  const std::vector<std::vector<double>> series{{1e-5, 1e-5}, {0.02, 0.02, 0.02}, {0.3, 0.3, 0.3}, {2, 2}};

  Verdict verdict{.subject = "The scheme"};
  const RunRecord record = judge_runs("the scheme", make, trials, series, true, verdict);
  if (!verdict) return verdict;
  if (record.tried == 0) {
    verdict.violations.push_back(breach(Condition::energy_inequality, infinity(),
                                        "it claims the energy inequality on none of the test problems"));
  } else if (record.longest < 0.3) {
    verdict.violations.push_back(breach(Condition::solvable, 0.3 - record.longest,
                                        fmt::format("it solves no step longer than τ = {:g}", record.longest)));
  }
  for (int i = 0; i < 3 && verdict; ++i) judge_consistency(make, trials[i], verdict);
  verdict.not_covered.emplace_back("moving walls, inflows, open ends, curved walls, axisymmetry and 3D");
  return verdict;
}

template <int Dim>
[[gnu::cold]] Verdict judge_model(const PreciseModel& model) {
  Verdict verdict{.subject = "The model"};
  try {
    for (const double ratio : {1e-5, 0.02, 1.0, 50.0, 1e5})
      validate_precise(model, {.inner = {1, ratio}, .outer = {1, 1}});
  } catch (const std::exception& error) {
    verdict.violations.push_back(breach(Condition::admissible, infinity(), error.what()));
    verdict.not_covered.emplace_back("runs of the midpoint scheme, whose theorem needs that");
    return verdict;
  }
  verdict.covered.emplace_back("a rising content, a positive mobility, and positive viscosities at ratios up to 1e5");
  const Trials<Dim> make(BroadWell{}, FlatWall{}, model);
  judge_runs<Dim>("the midpoint scheme", erased_factory<Dim>(Construct<Midpoint<Dim>>{}),
                  {make.sliding(), make.relaxing(), make.stirred(1)}, {{0.01, 0.03, 0.1, 0.3}}, true, verdict);
  verdict.not_covered.emplace_back("accuracy; bdf2, inflows and open ends, which have no energy theorem");
  return verdict;
}

template <int Dim>
[[gnu::cold]] Verdict judge_law(const AnyWallLaw& law) {
  Verdict verdict{.subject = "The wall's law"};
  try {
    verdict = judge_pointwise(law);
  } catch (const std::exception& error) {
    verdict.violations.push_back(breach(Condition::finite, infinity(), fmt::format("it throws \"{}\"", error.what())));
  }
  if (!verdict) {
    verdict.not_covered.emplace_back("runs of the schemes, whose theorems need the conditions above");
    return verdict;
  }
  judge_runs<Dim>("the coupled scheme", erased_factory<Dim>(Construct<Coupled<Dim>>{}),
                  Trials<Dim>(TruncatedQuartic{}, ConvexConcaveWall{}).resisted(law), {{0.01, 0.1, 1}}, true, verdict);
  judge_runs<Dim>("the midpoint scheme", erased_factory<Dim>(Construct<Midpoint<Dim>>{}),
                  Trials<Dim>(BroadWell{}, FlatWall{}, PreciseModel{}).resisted(law), {{0.01, 0.03, 0.1}}, true,
                  verdict);
  verdict.not_covered.emplace_back("accuracy; bdf2, inflows and open ends, which have no energy theorem");
  return verdict;
}

/// The 2 of a 2D check, in a form that compiles nothing until a check of a T is called.
template <class T>
inline constexpr int plane_for = 2;

}  // namespace detail

/// Checks on [−1.5, 1.5] that the parts are finite, continuous, convex and concave, then the wells and any closed
/// forms. If all that holds, it runs each scheme that has a theorem on small wetting problems, with long steps.
template <BulkPotential P>
[[nodiscard]] Verdict check_potential(const P& potential) {
  return detail::judge_energy<detail::plane_for<P>, detail::PotentialParts>(
      [&] { return detail::potential_parts(potential); });
}

/// The same for a wall energy, whose wells are ϑ(1) − ϑ(−1) = 1 and ϑ′(±1) = 0.
template <WallEnergy E>
[[nodiscard]] Verdict check_wall_energy(const E& energy) {
  return detail::judge_energy<detail::plane_for<E>, detail::WallParts>([&] { return detail::wall_parts(energy); });
}

/// Checks a BulkPotential, a WallEnergy, a WallLaw, a PreciseModel or a SchemeFactory, in a second or two. A fault is a
/// failed Verdict, never an exception.
///
/// A type with `convex` and `concave` counts as a wall energy if it runs one way from −1 to 1 and levels out at both.
/// check_potential() and check_wall_energy() leave no doubt.
///
/// A scheme runs with short and long steps on each problem for which its `guarantee()`, if it has one, holds. It must
/// keep Δn ≥ 0 and ∫φ, its ledger must agree with its fields, and its short steps must follow the equations. If it
/// has an `energy_correction()`, all that holds for its modified energy, which must follow the true one in short steps.
template <class Subject>
[[nodiscard]] Verdict check_energy_stability(const Subject& subject) {
  constexpr int dim = detail::plane_for<Subject>;
  if constexpr (BulkPotential<Subject>) {
    const bool wall = detail::looks_like_wall_energy(detail::combine(subject, {.convex = 1, .concave = 1}));
    return wall ? check_wall_energy(subject) : check_potential(subject);
  } else if constexpr (WallEnergy<Subject>) {
    return check_wall_energy(subject);
  } else if constexpr (std::same_as<Subject, AnyPotential> || std::same_as<Subject, AnyWallEnergy>) {
    return detail::judge_energy<dim, std::decay_t<decltype(subject.parts())>>([&] { return subject.parts(); });
  } else if constexpr (std::same_as<Subject, PreciseModel>) {
    return detail::judge_model<dim>(subject);
  } else if constexpr (WallLaw<Subject>) {
    return detail::judge_law<dim>(subject);
  } else if constexpr (SchemeFactory<Subject>) {
    return detail::judge_scheme<dim>(detail::erased_factory<dim>(subject));
  } else {
    detail::explain_mismatch<Subject>();
    return {};
  }
}

/// Checks a Scheme that is constructed from a Problem alone: `check_energy_stability<Coupled<2>>()`.
template <class S>
[[nodiscard]] Verdict check_energy_stability() {
  constexpr bool constructible = std::constructible_from<S, const Problem&>;  // as a concept it gives a longer error
  static_assert(constructible,
                "the scheme lacks a constructor from `const Problem&`; pass a lambda that makes it instead");
  if constexpr (constructible) {
    return check_energy_stability(detail::Construct<S>{});
  } else {
    return {};
  }
}

}  // namespace meniscus
