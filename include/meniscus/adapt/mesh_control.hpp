/// @file
/// Steps on a mesh that follows the interface.
#pragma once

#include <meniscus/adapt/remesher.hpp>
#include <meniscus/schemes/wrapper.hpp>

namespace meniscus {

/// Drives any Scheme on a changing mesh. It keeps what it must remember in the State.
template <int Dim>
class MeshControl {
 public:
  /// `coarse` is the coarsest mesh. The observer hears of each change of mesh.
  MeshControl(const Problem& problem, const Mesh<Dim>& coarse, const Adaptation& adaptation, Observer observer = {})
      : mesh_(coarse), remesher_(problem, coarse, adaptation), solver_(problem), observer_(std::move(observer)) {}

  /// The state at t = 0, on a mesh that resolves it.
  [[nodiscard]] State<Dim> initial_state(const Initial& initial) {
    const detail::CommunicatorScope scope(mesh_.communicator());
    return remesher_.initial_state(initial);
  }

  /// Changes the mesh if need be, and takes a step of length τ. Should the interface leave the fine cells, it widens
  /// their band and takes the step again. A change of mesh keeps the content, and its change of energy goes in the
  /// ledger.
  template <Scheme<Dim> S>
  Ledger advance(S& scheme, State<Dim>& state, double tau) {
    const detail::CommunicatorScope scope(state.mesh().communicator());
    StepSolver<Dim>* solver = detail::solver_of<Dim>(scheme);
    if (solver == nullptr) solver = &solver_;
    State<Dim> start = state;
    std::optional<Energy> before;
    for (bool changed = remesher_.adapt(start, tau);;) {
      if (changed) {
        if (!before) {
          before = energy(solver_.problem(), state);
          before->interface += detail::energy_correction_of(scheme, state);
        }
        detail::notify(observer_, {EventKind::remeshed, state.time, tau,
                                   fmt::format("{} cells", start.mesh().total_cell_count())});
        project(solver->workspace(start.mesh()), start);
      }
      State<Dim> trial = start;
      Ledger ledger = scheme.advance(trial, tau);
      changed = !remesher_.holds(trial) && remesher_.widen(start, trial);
      if (changed) continue;
      if (before) ledger.remesh_energy = std::exchange(ledger.before, *before).total() - before->total();
      state = std::move(trial);
      return ledger;
    }
  }

 private:
  /// A divergence that the transfer left would show as a spike of pressure. The past levels have nearly the same one,
  /// and the same correction keeps their differences smooth.
  static void project(detail::Workspace<Dim>& work, State<Dim>& state) {
    Vector correction = state.velocity.values;
    const detail::Index size = correction.size();
    detail::project_solenoidal(work, state, 1e-3);
    detail::combine(size, correction.data(), 1, state.velocity.values.data(), -1, correction.data());
    for (Level<Dim>& level : state.past) {
      detail::combine(size, level.velocity.values.data(), 1, level.velocity.values.data(), 1, correction.data());
    }
  }

  Mesh<Dim> mesh_;
  detail::Remesher<Dim> remesher_;
  StepSolver<Dim> solver_;
  Observer observer_;
};

/// A Scheme that runs another one on a mesh that follows the interface.
template <int Dim, Scheme<Dim> S>
class Remeshed : public SchemeWrapper<Dim, S> {
 public:
  /// Takes both over.
  Remeshed(S scheme, MeshControl<Dim> control)
      : SchemeWrapper<Dim, S>(std::move(scheme)), control_(std::move(control)) {}

  /// The state at t = 0, on a mesh that resolves it.
  [[nodiscard]] State<Dim> initial_state(const Initial& initial) { return control_.initial_state(initial); }
  /// Takes a step of length τ.
  Ledger advance(State<Dim>& state, double tau) { return control_.advance(this->wrapped(), state, tau); }

 private:
  MeshControl<Dim> control_;
};

}  // namespace meniscus
