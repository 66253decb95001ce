// Uses each public name of the modules, as a program would. A later release must still compile this.
#include <meniscus/meniscus.hpp>

#include "instances.hpp"
#include "support/catch.hpp"

using namespace meniscus;
using namespace meniscus::modules;

namespace {

/// Lowers the tension by a fixed amount, and uses each hook that a module may have for that.
struct Dust {
  void start(const Problem& /*problem*/, Level<2>& level) const { level.companions.emplace("dust", level.phase); }
  void advance(CompanionStep<2>& /*step*/) const {}
  void add_tension(const Problem& /*problem*/, const ScalarField<2, 1>& /*phase*/, const NamedFields<2>& /*fields*/,
                   ScalarField<2, 1>& tension) const {
    tension.values.array() -= 1;
  }
  void show(const Problem& /*problem*/, const Level<2>& level, NamedFields<2>& fields) const {
    const auto share = [](auto w, auto, auto phi) { return (fluid_share(1.0 * phi) + fluid_share_slope(phi)) * w; };
    fields.emplace("share", nodal_mean(level.phase.space(), over_cells(share, level.phase)));
  }
  [[nodiscard]] TermReview review(const Problem& /*problem*/, const Mesh<2>& /*mesh*/, const Scales& scales) const {
    return {
        .numbers = {CaseNumber{.name = "dust", .value = scales.length + scales.speed + scales.duration, .meaning = ""}},
        .warnings = {"before"}};
  }
  [[nodiscard]] std::vector<std::string> warnings(const Problem& /*problem*/, const Level<2>& /*level*/) const {
    return {"during"};
  }
};

}  // namespace

TEST_CASE("A program combines the modules with one of its own") {
  const Carreau law{.rest = 1, .limit = 0.1, .time = 1, .index = 0.5};
  validate(law);
  const Heat warmth{.inner = HeatProperties{.conductivity = 1, .capacity = 1},
                    .outer = {1, 1},
                    .initial = 2.0,
                    .reference = 1,
                    .tension_slope = -0.1,
                    .boundaries = {{"ymin", 2.0}}};
  const Surfactant soap{.soluble_in = Solvent::outer,
                        .concentration = 1.0,
                        .coverage = 0.5,
                        .saturation = 1,
                        .half_concentration = 1,
                        .elasticity = 0.1,
                        .diffusivity = 1,
                        .surface_diffusivity = 1,
                        .entering = {}};
  Problem problem{
      .fluids = {{1, viscosity_under(law, 1)}, {1, 1}, 1},
      .interface = {.thickness = 0.1, .mobility = 1e-3},
      .terms = {modules::shear_viscosity(modules::ShearLaws{.inner = law}), heat(warmth), surfactant(soap)}};
  const auto mesh = box_mesh(Box<2>{.max = {1, 1}, .cells = {10, 10}});
  for (const auto& boundary : mesh.boundaries()) problem.boundaries[boundary.first] = NoSlip{};
  CHECK(permeable_boundaries(problem).empty());
  const Initial initial{.drops = {{.radius = 0.5}}, .companions = {{"temperature", 3.0}}};
  const State<2> state = initial_state(problem, mesh, initial);
  CHECK_THAT(term_fields(problem, state).at("tension").values[0], WithinRel(0.8 + 0.1 * std::log(0.5), 1e-6));
  CHECK(term_warnings(problem, state).empty());

  problem.terms.push_back(make_term<2>(Dust{}, {.judged_at_interface = {"dust"}}));
  const State<2> dusty = initial_state(problem, mesh, initial);
  CHECK(tension_of(problem, dusty.phase, dusty.companions).value_or(dusty.phase).values.maxCoeff() == tension_floor);
  CHECK(term_warnings(problem, dusty).size() == 2);
  CHECK(term_fields(problem, dusty).contains("share"));
  CHECK(meniscus::detail::review_terms(problem, mesh, meniscus::detail::scales_of(problem, mesh, initial, 2))
            .numbers.back()
            .value == 3);
  CHECK_THROWS_AS(expect_positive(0, "a"), InputError);
  CHECK_THROWS_AS(expect_within(2, 0, 1, "a"), InputError);
  CHECK(checked_value(Expression(0.5), Point<2>{}, 0, 0, 1, "a") == 0.5);
}
