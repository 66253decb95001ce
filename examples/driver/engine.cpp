#include "engine.hpp"

#include "instances/instances.hpp"

namespace driver {

using namespace meniscus;

template <int Dim>
Engine<Dim>::Engine(const Case& spec, const Mesh<Dim>& mesh)
    : spec_(spec), simulation_(std::make_unique<Simulation<Dim>>(spec.problem, mesh, spec.stepping)) {}

template <int Dim>
Engine<Dim>::~Engine() = default;

template <int Dim>
State<Dim> Engine<Dim>::start() {
  return simulation_->start(spec_.initial);
}

template <int Dim>
Ledger Engine<Dim>::advance(State<Dim>& state, double until) {
  return simulation_->advance(state, until);
}

template <int Dim>
Energy Engine<Dim>::energy(const State<Dim>& state) const {
  return meniscus::energy(spec_.problem, state);
}

template <int Dim>
bool Engine<Dim>::guaranteed() const {
  return simulation_->guarantee().holds;
}

template <int Dim>
std::string Engine<Dim>::why_not_guaranteed() const {
  return simulation_->guarantee().reason;
}

template <int Dim>
std::map<std::string, long> Engine<Dim>::effort() const {
  const SolverEffort effort = simulation_->effort();
  return {{"newton_iterations", effort.newton_iterations},
          {"phase_iterations", effort.phase_iterations},
          {"flow_iterations", effort.flow_iterations}};
}

template class Engine<2>;
template class Engine<3>;

}  // namespace driver
