#include "engine.hpp"

#include <meniscus/compiled.hpp>

namespace driver {

using namespace meniscus;

namespace {

#ifdef MENISCUS_DEMO
constexpr int highest_dimension = 2;
#else
constexpr int highest_dimension = 3;
#endif

template <int Dim>
class SimulationEngine final : public Engine<Dim> {
 public:
  SimulationEngine(const Case& spec, const Mesh<Dim>& mesh)
      : spec_(spec), simulation_(spec.problem, mesh, spec.stepping) {}

  std::pair<State<Dim>, Energy> start() override {
    State<Dim> state = simulation_.initial_state(spec_.initial);
    const Energy first = energy(spec_.problem, state);
    return {std::move(state), first};
  }
  Ledger advance(State<Dim>& state, double until) override { return simulation_.advance_towards(state, until); }
  [[nodiscard]] Guarantee guarantee() const override { return simulation_.guarantee(); }
  [[nodiscard]] SolverEffort effort() const override { return simulation_.effort(); }

 private:
  const Case& spec_;
  Simulation<Dim> simulation_;
};

}  // namespace

template <int Dim>
std::unique_ptr<Engine<Dim>> make_engine(const Case& spec, const Mesh<Dim>& mesh) {
  if constexpr (Dim <= highest_dimension) return std::make_unique<SimulationEngine<Dim>>(spec, mesh);
  throw InputError("this command was built without 3D");
}

template std::unique_ptr<Engine<2>> make_engine(const Case&, const Mesh<2>&);
template std::unique_ptr<Engine<3>> make_engine(const Case&, const Mesh<3>&);
}  // namespace driver
