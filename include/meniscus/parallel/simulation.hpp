/// @file
/// A Simulation on many processes. It needs PETSc, so meniscus.hpp does not include it.
#pragma once

#include <meniscus/control/simulation.hpp>
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/measure/term_results.hpp>
#include <meniscus/parallel/distribute.hpp>

namespace meniscus {

/// A Simulation on a mesh from distribute(), together with its State. Every process makes every call, with the same
/// arguments.
template <int Dim>
class DistributedSimulation {
 public:
  /// Throws InputError if the problem, the mesh and the stepping do not fit together.
  DistributedSimulation(const Processes& processes, const Problem& problem, const Mesh<Dim>& mesh,
                        const Stepping& stepping)
      : problem_(problem), part_(distribute(processes, mesh)), state_(part_), simulation_(problem, part_, stepping) {}

  /// Goes to t = 0.
  void start(const Initial& initial) {
    state_ = simulation_.initial_state(initial);
    started_ = true;
  }

  /// Goes on from a checkpoint that any number of processes wrote, and returns its attachments.
  Attachments resume_from(const std::filesystem::path& path) {
    auto [state, attachments] = read_checkpoint(path, part_);
    state_ = std::move(state);
    started_ = true;
    return std::move(attachments);
  }

  /// Goes on from a state on the whole mesh. Only process 0 gives one, but each needs the memory for it for a moment.
  void resume(const std::optional<State<Dim>>& whole) {
    const detail::CommunicatorScope scope(part_.communicator());
    std::string bytes;
    detail::fail_together<InputError>([&] {
      if (detail::own_rank() != 0) return;
      detail::require(whole.has_value(), "process 0 must give a state on the mesh of this simulation");
      bytes = detail::encode_checkpoint(whole.value(), {});
    });
    detail::broadcast(bytes);
    state_ = detail::decode_parts(bytes, part_).state;
    started_ = true;
  }

  /// Takes one step, which does not pass `until` and lands on it exactly.
  Ledger advance_towards(double until) {
    detail::require(started_, "call start() or resume() before the first step");
    return simulation_.advance_towards(state_, until);
  }

  /// The part of the state that this process owns. Measures and write_checkpoint() take it as they take a whole one.
  [[nodiscard]] const State<Dim>& state() const { return state_; }

  /// The state on the whole mesh, on process 0 alone, which must have the memory for it. The result of an earlier call
  /// may be given; it is not needed.
  [[nodiscard]] std::optional<State<Dim>> gather(std::optional<State<Dim>> earlier = {}) const {
    earlier.reset();
    const detail::CommunicatorScope scope(part_.communicator());
    detail::Parcels<char> stretches;
    const std::string own = detail::encode_parts(state_, {});
    stretches[0].assign(own.begin(), own.end());
    const std::vector<char> bytes = detail::exchanged(std::move(stretches)).joined();
    if (detail::own_rank() != 0) return std::nullopt;
    const bool refined = state_.mesh().total_cell_count() > part_.total_cell_count();
    return detail::decode_checkpoint<Dim>(detail::bytes_of(bytes),
                                          refined ? std::nullopt : std::optional(part_.common()))
        .state;
  }

  /// Writes NAME.pvtu, and beside it each process its own NAME_RANK.vtu.
  void write_pvtu(const std::filesystem::path& path) const {
    Level<Dim> shown = state_;
    shown.companions = term_fields(problem_, state_);
    detail::write_in_pieces(path, shown, detail::rank_count());
  }

  /// t
  [[nodiscard]] double time() const { return state_.time; }
  /// The energy of the state.
  [[nodiscard]] Energy energy() const { return meniscus::energy(problem_, state_); }
  /// Whether the energy inequality is a theorem here.
  [[nodiscard]] Guarantee guarantee() const { return simulation_.guarantee(); }
  /// The iterations so far.
  [[nodiscard]] SolverEffort effort() const { return simulation_.effort(); }

 private:
  Problem problem_;
  Mesh<Dim> part_;
  State<Dim> state_;
  Simulation<Dim> simulation_;
  bool started_ = false;
};

}  // namespace meniscus
