/// @file
/// A Simulation on many processes. It needs PETSc, so meniscus.hpp does not include it.
#pragma once

#include <meniscus/control/simulation.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/parallel/collector.hpp>
#include <meniscus/parallel/mpi_communicator.hpp>
#include <meniscus/parallel/partition.hpp>

namespace meniscus {

/// Every process makes every call, with the same arguments. Each has the whole mesh, but assembles, solves and stores
/// only its own part. A SolverError reaches all processes. Any other exception may reach only some, and the program
/// must then end the others, as MPI_Abort does.
template <int Dim>
class DistributedSimulation {
 public:
  /// Throws InputError if the problem, the mesh and the stepping do not fit together, or if the mesh is to adapt.
  DistributedSimulation(const Processes& processes, const Problem& problem, const Mesh<Dim>& mesh,
                        const Stepping& stepping)
      : problem_(problem),
        whole_(mesh),
        part_(mesh.part(std::make_shared<detail::MpiCommunicator>(processes), detail::partition(mesh))),
        vectors_(whole_, part_),
        scalars_(whole_, part_),
        state_(part_) {
    detail::require(!stepping.adaptation,
                    "an adaptive mesh (mesh.adapt) does not work across processes yet; run on one");
    const detail::CommunicatorScope scope(part_.communicator());
    simulation_.emplace(problem, part_, stepping);
  }

  /// Goes to t = 0.
  void start(const Initial& initial) {
    const detail::CommunicatorScope scope(part_.communicator());
    state_ = simulation_->initial_state(initial);
    started_ = true;
  }

  /// Goes on from a state on the whole mesh. Only process 0 gives one.
  void resume(const std::optional<State<Dim>>& whole) {
    const bool first = detail::own_rank() == 0;
    detail::require(detail::from_first(whole && whole->mesh() == whole_),
                    "process 0 must give a state on the mesh of this simulation");
    detail::require(detail::from_first(whole && whole->fields.empty()), "State::fields do not work across processes");
    state_ = State<Dim>(part_);
    state_.step = detail::from_first(first ? whole->step : 0);
    state_.past.assign(detail::from_first(first ? whole->past.size() : 0), Level<Dim>(part_));
    scatter(first ? &*whole : nullptr, state_);
    for (std::size_t k = 0; k < state_.past.size(); ++k) scatter(first ? &whole->past[k] : nullptr, state_.past[k]);
    std::vector<std::pair<std::string, std::vector<double>>> notes;
    if (first) notes.assign(whole->notes.begin(), whole->notes.end());
    notes.resize(detail::from_first(notes.size()));
    for (auto& [name, numbers] : notes) detail::broadcast(name), detail::broadcast(numbers);
    state_.notes.insert(notes.begin(), notes.end());
    started_ = true;
  }

  /// Takes one step, which does not pass `until` and lands on it exactly.
  Ledger advance_towards(double until) {
    detail::require(started_, "call start() or resume() before the first step");
    const detail::CommunicatorScope scope(part_.communicator());
    return simulation_->advance_towards(state_, until);
  }

  /// The state on the whole mesh, on process 0 alone. Measures and checkpoints take that. Given the result of an
  /// earlier call in this run, it fetches only the levels that are new.
  [[nodiscard]] std::optional<State<Dim>> gather(std::optional<State<Dim>> earlier = {}) const {
    const bool first = detail::own_rank() == 0;
    const double known = detail::from_first(earlier && earlier->mesh() == whole_ ? earlier->time : -detail::infinity());
    std::vector<Level<Dim>> levels;
    for (std::size_t k = 0; k <= state_.past.size(); ++k) {
      const Level<Dim>& level = k == 0 ? state_ : state_.past[k - 1];
      if (level.time > known) gather(level, first ? &levels.emplace_back(whole_) : nullptr);
    }
    if (!first) return std::nullopt;
    if (detail::is_finite(known)) {
      levels.push_back(std::move(static_cast<Level<Dim>&>(*earlier)));
      std::move(earlier->past.begin(), earlier->past.end(), std::back_inserter(levels));
    }
    State<Dim> whole(whole_);
    static_cast<Level<Dim>&>(whole) = std::move(levels[0]);
    std::move(levels.begin() + 1, levels.begin() + std::min(levels.size(), state_.past.size() + 1),
              std::back_inserter(whole.past));
    whole.step = state_.step;
    whole.notes = state_.notes;
    return whole;
  }

  /// Writes NAME.pvtu, and beside it each process its own NAME_RANK.vtu.
  void write_pvtu(const std::filesystem::path& path) const {
    write_vtu(path.parent_path() / detail::piece_name(path, detail::own_rank()), state_);
    if (detail::own_rank() == 0) detail::write_pvtu(path, detail::rank_count(), state_.time);
  }

  /// t
  [[nodiscard]] double time() const { return state_.time; }
  /// The energy of the state.
  [[nodiscard]] Energy energy() const {
    const detail::CommunicatorScope scope(part_.communicator());
    return meniscus::energy(problem_, state_);
  }
  /// Whether the energy inequality is a theorem here.
  [[nodiscard]] Guarantee guarantee() const { return simulation_->guarantee(); }
  /// The iterations so far.
  [[nodiscard]] SolverEffort effort() const { return simulation_->effort(); }

 private:
  static constexpr std::array scalar_fields{&Level<Dim>::pressure, &Level<Dim>::phase, &Level<Dim>::chemical_potential};

  void gather(const Level<Dim>& part, Level<Dim>* whole) const {
    if (whole) whole->time = part.time;
    vectors_.gather(part.velocity, whole ? &whole->velocity : nullptr);
    for (const auto field : scalar_fields) scalars_.gather(part.*field, whole ? &(whole->*field) : nullptr);
  }

  void scatter(const Level<Dim>* whole, Level<Dim>& part) const {
    part.time = detail::from_first(whole ? whole->time : 0);
    vectors_.scatter(whole ? &whole->velocity : nullptr, part.velocity);
    for (const auto field : scalar_fields) scalars_.scatter(whole ? &(whole->*field) : nullptr, part.*field);
  }

  Problem problem_;
  Mesh<Dim> whole_, part_;
  detail::Collector<Dim, 2, Dim> vectors_;
  detail::Collector<Dim, 1, 1> scalars_;
  State<Dim> state_;
  std::optional<Simulation<Dim>> simulation_;
  bool started_ = false;
};

}  // namespace meniscus
