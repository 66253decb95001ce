/// @file
/// A surfactant, soluble or not. docs/physics.md has the equations.
#pragma once

#include <meniscus/modules/surfactant_store.hpp>

namespace meniscus::modules {

namespace detail {

/// The module behind surfactant(). Its companion `surfactant` is the unknown u of the Isotherm.
class SurfactantTransport {
 public:
  /// Takes the data over.
  explicit SurfactantTransport(Surfactant data) : data_(std::move(data)), isotherm_(data_) {}

  /// At each node, the interface and the solvent share what both were given.
  template <int Dim>
  void start(const Problem& problem, Level<Dim>& level) const {
    const SurfactantStore<Dim> store(data_, problem, level);
    const auto [concentration, coverage] = first_fields(level.mesh());
    ScalarField<Dim, 1> u(level.mesh());
    for (int node = 0; node < u.values.size(); ++node) {
      const Point<Dim> room = store.room.at_node(node);
      u.values[node] = isotherm_.unknown_for(room[0] * coverage.values[node] + room[1] * concentration.values[node],
                                             room[0], room[1]);
    }
    if (data_.coverage) store.fill(u, concentration, coverage);
    level.companions.insert_or_assign(name, std::move(u));
  }

  /// ∂ₜm + div(mv) = div(K∇u) for the amount m, in a form that conserves it.
  template <int Dim>
  void advance(CompanionStep<Dim>& step) const {
    const SurfactantStore<Dim> now(data_, step.problem, step.now), old(data_, step.problem, step.old),
        older(data_, step.problem, step.weights.older);
    const ScalarField<Dim, 1>& before = step.old.companions.at(name);
    const auto known = [&](auto, auto w, auto, auto room0, auto u0, auto room1, auto u1) {
      return (step.weights.first * old.amount(room0, u0) + step.weights.second * older.amount(room1, u1)) * w;
    };
    const std::vector<std::string> ends = permeable_boundaries(step.problem);
    const auto pass = [&](auto u, auto w, auto at, auto room, auto u0, auto c, auto v) {
      const Pack out = dot(v, at.normal), entering = room[0] * isotherm_.adsorbed(1.0 * u0) + room[1] * c;
      return (max(out, 0.0) * now.amount(room, u) + min(out, 0.0) * entering) * w;
    };
    const ScalarField<Dim, 1> entering = entering_field(step.problem, step.now.mesh(), step.now.time);
    step.solve(name, transport(step, now) +
                         over_cells(known, old.room, before, older.room, step.weights.older.companions.at(name))
                             .with_degree(now.degree) +
                         over_boundary(ends, pass, now.room, before, entering, step.now.velocity));
    ScalarField<Dim, 1>& u = step.now.companions.at(name);
    if (ends.empty()) now.mend(u, old.totals(before)[0]);
  }

  /// Keeps the total.
  template <int Dim>
  void after_remesh(const Problem& problem, const Level<Dim>& from, Level<Dim>& to) const {
    const double total = SurfactantStore<Dim>(data_, problem, from).totals(from.companions.at(name))[0];
    SurfactantStore<Dim>(data_, problem, to).mend(to.companions.at(name), total);
  }

  /// Langmuir and Szyszkowski's law.
  template <int Dim>
  void add_tension(const Problem& problem, const ScalarField<Dim, 1>& /*phase*/, const NamedFields<Dim>& fields,
                   ScalarField<Dim, 1>& tension) const {
    const Vector& u = fields.at(name).values;
    for (int node = 0; node < u.size(); ++node) {
      tension.values[node] +=
          problem.fluids.surface_tension * data_.elasticity * std::log1p(-isotherm_.coverage(u[node]));
    }
  }

  /// The `surfactant_total`, and the part of it that is `surfactant_adsorbed`.
  template <int Dim>
  [[nodiscard]] NamedNumbers measure(const Problem& problem, const Level<Dim>& level) const {
    const Vec<double, 3> sums = SurfactantStore<Dim>(data_, problem, level).totals(level.companions.at(name));
    return {{"surfactant_total", sums[0]}, {"surfactant_adsorbed", sums[2]}};
  }

  /// In place of u: the `concentration` in the solvent and in the interface, and the `coverage` that goes with it.
  template <int Dim>
  void show(const Problem& /*problem*/, const Level<Dim>& level, NamedFields<Dim>& fields) const {
    ScalarField<Dim, 1> concentration = std::move(fields.extract(name).mapped()), coverage = concentration;
    for (int node = 0; node < coverage.values.size(); ++node) {
      const double phi = level.phase.values[node], u = coverage.values[node];
      const bool dissolved = data_.soluble_in == (phi > 0 ? Solvent::inner : Solvent::outer);
      concentration.values[node] = dissolved || std::abs(phi) < 0.8 ? isotherm_.concentration(u) : 0;
      coverage.values[node] = isotherm_.coverage(u);
    }
    fields.emplace("concentration", std::move(concentration));
    fields.emplace("coverage", std::move(coverage));
  }

  /// Whether an insoluble layer is full.
  template <int Dim>
  [[nodiscard]] std::vector<std::string> warnings(const Problem& /*problem*/, const Level<Dim>& level) const {
    ScalarField<Dim, 1> u = level.companions.at(name);
    for (int node = 0; node < u.values.size(); ++node)
      u.values[node] *= std::abs(level.phase.values[node]) < 0.8 ? 1 : 0;
    if (isotherm_.soluble() != 0 || value_range(u).second < 1) return {};
    return {
        "the surfactant is pressed beyond its saturation, where a real layer would fold or dissolve; it is kept, but "
        "no longer resists, so check surfactant.elasticity, or let it dissolve"};
  }

  /// Its numbers, and whether the interface resolves the layer from which it draws.
  template <int Dim>
  [[nodiscard]] TermReview review(const Problem& problem, const Mesh<Dim>& mesh, const Scales& scales) const {
    const auto [concentration, coverage] = first_fields(mesh);
    static_cast<void>(entering_field(problem, mesh, 0));
    const double c = value_range(concentration).second, length = scales.length, speed = scales.speed;
    const double theta =
        std::max(value_range(coverage).second, isotherm_.soluble() * c / (c + data_.half_concentration));
    const double viscosity = problem.fluids.inner.viscosity + problem.fluids.outer.viscosity;
    const double gibbs = problem.fluids.surface_tension * data_.elasticity * theta / (1 - theta);
    TermReview found{{{"coverage", theta, "the largest at the start, or in equilibrium"},
                      {"tension ratio", std::max(1 + data_.elasticity * std::log1p(-theta), tension_floor),
                       "σ at that coverage / σ"}}};
    if (speed > 0)
      found.numbers.push_back({"Marangoni, surfactant", gibbs / (viscosity * speed), "−dσ/d ln Γ / ((η₁ + η₂) U)"});
    if (speed > 0 && data_.surface_diffusivity > 0)
      found.numbers.push_back({"Péclet, surface", speed * length / data_.surface_diffusivity, "UL / D_s"});
    const auto [thin, thick] = std::minmax(problem.fluids.inner.viscosity, problem.fluids.outer.viscosity);
    if (speed > 0 && gibbs > viscosity * speed && thick > 300 * thin) {
      found.warnings.push_back(fmt::format(
          "the surfactant nearly stills the interface, but the viscosities differ {:.0f}-fold, so it "
          "slips by several percent in the thin fluid; raise that one's viscosity to a hundredth of the other",
          thick / thin));
    }
    if (isotherm_.soluble() == 0) return found;
    const double depth = data_.saturation / (c + data_.half_concentration);
    found.numbers.push_back({"depletion depth", depth / length, "Γ / (cL), in equilibrium"});
    if (speed > 0) found.numbers.push_back({"Péclet, solvent", speed * length / data_.diffusivity, "UL / D"});
    const double layer =
        std::sqrt(data_.diffusivity * (speed > 0 ? std::min(scales.duration, length / speed) : scales.duration));
    if (const double thickness = problem.interface.thickness; layer < 5 * thickness && depth < 10 * thickness) {
      found.warnings.push_back(
          fmt::format("surfactant reaches the interface from a layer of about {:.2g}, but the interface, of thickness "
                      "{:.2g}, draws at once on "
                      "the solvent within it, and so adsorbs too fast; raise interface.resolution, or make the "
                      "surfactant insoluble",
                      layer, thickness));
    }
    return found;
  }

  /// The work of a tension that varies is booked, but the energy of the surfactant is not.
  [[nodiscard]] Guarantee guarantee() const {
    return data_.elasticity == 0 ? Guarantee{}
                                 : Guarantee{false, "the flow sees the tension of the surfactant by extrapolation"};
  }

  /// Of its companion.
  static constexpr const char* name = "surfactant";

 private:
  /// Two more diffusions vanish with the cells. One evens u out across the interface, as fast as that moves. The other
  /// acts only on what the mesh cannot resolve of ∇u, and keeps a fast flow free of wiggles.
  template <int Dim>
  auto transport(const CompanionStep<Dim>& step, const SurfactantStore<Dim>& store) const {
    const double thickness = step.problem.interface.thickness, soluble = isotherm_.soluble();
    const auto [fall, rise] =
        value_range(Field(step.now.phase.space(), Vector(step.now.phase.values - step.old.phase.values)));
    const double evening = (std::max(-fall, rise) + 0.002 * (1 - soluble)) * thickness * thickness / step.tau;
    const VectorSpace<Dim, 1> space(step.now.mesh());
    const auto gradient = [](auto w, auto, auto field) { return dot(grad(field), w); };
    const auto form = [=, this, &step, &store](auto u, auto w, auto at, auto room, auto v, auto slope, auto smooth) {
      const auto normal = slope / (norm(slope) + 1e-6 / thickness);
      const auto across = dot(normal, grad(u)) * normal;
      const auto surface = room[0] * isotherm_.slope(1.0 * u);
      const Pack bulk = isotherm_.solubility() * room[1], speed = norm(v), fast = 5.0 * (evening + speed * thickness);
      const Pack within = isotherm_.solubility() * thickness / data_.saturation * room[0];
      // The rim of the interface has next to no room, so u there must follow its neighbours. A trace reaches
      // everywhere.
      const Pack beside = data_.saturation / thickness * (1.0 - room[1]),
                 rim = beside * min(30.0 * thickness * norm(slope), 1.0);
      const Pack leak = 1e-7 * beside * (fast + data_.surface_diffusivity) + 1e-3 * rim * fast;
      const auto amount = store.amount(room, u);
      return step.weights.factor * amount * w +
             dot(surface * data_.surface_diffusivity * (grad(u) - soluble * across) +
                     (bulk * data_.diffusivity + leak) * grad(u) + (surface + within + 0.05 * rim) * fast * across +
                     (surface + bulk) * (0.5 * speed * at.cell_size) * (grad(u) - smooth) - amount * v,
                 grad(w));
    };
    return over_cells(form, store.room, step.now.velocity,
                      nodal_mean(space, over_cells(gradient, step.now.phase).with_degree(2)),
                      nodal_mean(space, over_cells(gradient, step.old.companions.at(name)).with_degree(2)))
        .with_degree(store.degree);
  }

  /// The concentration and the coverage that are given.
  template <int Dim>
  [[nodiscard]] std::array<ScalarField<Dim, 1>, 2> first_fields(const Mesh<Dim>& mesh) const {
    const ScalarSpace<Dim, 1> space(mesh);
    const auto c = [&](const Point<Dim>& x) {
      return checked_value(data_.concentration, x, 0, 0, 1e6 * data_.half_concentration, "the concentration");
    };
    const auto theta = [&](const Point<Dim>& x) {
      return data_.coverage ? checked_value(*data_.coverage, x, 0, 0, 1 - 1e-6, "the coverage")
                            : c(x) / (c(x) + data_.half_concentration);
    };
    return {interpolate(space, c), interpolate(space, theta)};
  }

  template <int Dim>
  [[nodiscard]] ScalarField<Dim, 1> entering_field(const Problem& problem, const Mesh<Dim>& mesh, double time) const {
    ScalarField<Dim, 1> field(mesh);
    Constraints given(field.space());
    for (const std::string& end : permeable_boundaries(problem)) {
      const auto own = data_.entering.find(end);
      const Expression& c = own != data_.entering.end() ? own->second : data_.concentration;
      given.fix(end, [&](const Point<Dim>& x) {
        return checked_value(c, x, time, 0, 1e6 * data_.half_concentration, "the concentration");
      });
    }
    field.values = given.imposed_on(field.values);
    return field;
  }

  Surfactant data_;
  Isotherm isotherm_;
};

}  // namespace detail

/// Throws InputError if a number is out of range.
template <int... Dims>
Term surfactant(const Surfactant& data) {
  expect_positive(data.saturation, "the saturation");
  expect_positive(data.half_concentration, "the half concentration");
  expect_within(data.elasticity, 0, 10, "the elasticity");
  expect_within(data.surface_diffusivity, 0, 1e60, "the surface diffusivity");
  if (data.soluble_in != Solvent::neither) expect_positive(data.diffusivity, "the diffusivity");
  return make_term<Dims...>(detail::SurfactantTransport(data),
                            {.keeps_pure_fluid = true, .judged_at_interface = {detail::SurfactantTransport::name}});
}

}  // namespace meniscus::modules
