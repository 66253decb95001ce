/// @file
/// A mesh that follows the interface.
#pragma once

#include <algorithm>
#include <meniscus/adapt/adaptation.hpp>
#include <meniscus/adapt/surroundings.hpp>
#include <meniscus/fem/transfer.hpp>
#include <meniscus/solvers/start.hpp>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// Keeps a band of fine cells around the interface, which is where |φ| < 0.9. Call adapt() before a step and holds()
/// after it; if that fails, widen() a copy from before the step and take the step again.
///
/// A change of mesh keeps the content, carries over the past and State::fields, and drops State::lagged. The velocity
/// is then no longer discretely free of divergence, and the energy has changed a little: the caller projects the one
/// and books the other. All that a Remesher remembers is in State::notes, so a copy or a checkpoint of the State goes
/// on identically. On a distributed mesh the caller must hold the CommunicatorScope.
template <int Dim>
class Remesher {
 public:
  /// The mesh is the coarsest one.
  Remesher(Problem problem, const Mesh<Dim>& mesh, const Adaptation& adaptation)
      : problem_(std::move(problem)), finest_(adaptation.finest), grading_(adaptation.grading), last_(mesh) {
    const Mesh<Dim>& coarse = last_.coarse();
    validate(problem_, coarse);
    require_positive(finest_, "the finest cell size");
    require(grading_ == 0 || (is_at_most(0.05, grading_) && grading_ <= 1),
            "the grading must be 0, or lie between 0.05 and 1, but is {}", grading_);
    // P2 follows the tails of the profile on larger cells too.
    padding_ = problem_.interface.precise ? finest_ : std::max(profile_tail(problem_.interface), finest_);
    for (int cell = 0; cell < coarse.cell_count(); ++cell) {
      coarsest_ = std::max(coarsest_, coarse.cell_size(cell));
      require(coarse.cell_size(cell) <= 1e5 * finest_,
              "the finest cell size {} is too small: the limit is 1e-5 of the coarse cells, which reach {:g}", finest_,
              coarse.cell_size(cell));
    }
  }

  /// The state at t = 0, on a mesh that resolves it.
  State<Dim> initial_state(Initial initial) {
    State<Dim> state = state_at_rest(initial);
    while (initial.relax) {
      relax(problem_, state);
      initial.relax = !holds(state);
      if (initial.relax) rebuild(state, front_of(state, 0), radius_for(0), true);
    }
    Workspace<Dim> work(problem_, state.mesh());
    complete_start(work, initial, state);
    return state;
  }

  /// The first part of initial_state(), which solves nothing: the mesh and the planar profile of φ on it.
  State<Dim> state_at_rest(const Initial& initial) {
    last_ = scouted(initial);
    State<Dim> state(last_.mesh());
    note_refinement(state, last_);
    // Each mesh shows the interface more sharply. Once one resolves it, a last one drops the cells of the search.
    for (bool trimmed = false;;) {
      state.phase = initial_phase(problem_.interface, state.mesh(), initial);
      const auto front = front_of(state, 0);
      const bool resolved = covers(state.mesh(), front.points, padding_);
      if (resolved && trimmed) return state;
      trimmed = trimmed || resolved;
      rebuild(state, front, radius_for(0) + (problem_.interface.precise ? 0 : problem_.interface.thickness), !resolved);
    }
  }

  /// Changes the mesh if the interface could come near the coarse cells in a step of length τ, or if far fewer fine
  /// cells would do. A new mesh has room for several steps. Returns whether the mesh changed.
  bool adapt(State<Dim>& state, double tau) {
    require_not_negative(tau, "the length of a step");
    const auto front = front_of(state, tau);
    const double travel = 1.25 * tau * front.speed, radius = radius_for(travel);
    const BandRecord band = band_of(state);
    const bool oversized =
        state.step >= band.step + 5 && (radius < 0.6 * band.radius || front.volume < band.volume / 2);
    if (!oversized && covers(state.mesh(), front.points, padding_ + travel)) return false;
    // Within one step the mesh only grows, so that the attempts at a step come to an end.
    return rebuild(state, front, radius, state.step == band.step);
  }

  /// Whether the interface lies within the fine cells.
  [[nodiscard]] bool holds(const State<Dim>& state) const {
    return covers(state.mesh(), find_front(state, problem_.interface.thickness).points, padding_ / 4);
  }

  /// Refines `state` along the way to `reached`, the end of a step from it for which holds() failed. Returns whether
  /// the mesh changed, which it always does if both were on the same mesh.
  bool widen(State<Dim>& state, const State<Dim>& reached) {
    auto front = front_of(state, 0);
    const auto arrival = find_front(reached, problem_.interface.thickness).points;
    // Points that are much further away belong to a new interface, such as one that flowed in.
    const double travel =
        Surroundings<Dim>(state.mesh(), front.points, {{10 * radius_for(0), finest_}}).furthest(arrival);
    front.points.insert(front.points.end(), arrival.begin(), arrival.end());
    return rebuild(state, front, radius_for(travel / 2), true);
  }

 private:
  static BandRecord band_of(const State<Dim>& state) {
    return find_record<BandRecord>(state.notes).value_or(BandRecord{});
  }

  // Room for n steps costs cells ∝ n·travel and saves remeshing ∝ 1/n, so the best room goes with √travel.
  [[nodiscard]] double radius_for(double travel) const {
    const double room = (Dim == 2 ? 3 : 2) * std::sqrt(travel * std::max(problem_.interface.thickness, finest_));
    return padding_ + travel + std::max(room, finest_);
  }

  [[nodiscard]] Front<Dim> front_of(const State<Dim>& state, double tau) {
    recall(state);
    auto front = find_front(state, problem_.interface.thickness);
    add_inflows(front, problem_, state, tau, std::max(problem_.interface.thickness, finest_));
    front.speed = max_over_ranks(front.speed);
    front.volume = sum_over_ranks(front.volume);
    return front;
  }

  [[nodiscard]] bool covers(const Mesh<Dim>& mesh, const std::vector<Point<Dim>>& points, double radius) const {
    return Surroundings<Dim>(mesh, points, {{radius, finest_}}).are_resolved();
  }

  // A part knows by itself how it was refined.
  static void note_refinement(State<Dim>& state, const RefinedMesh<Dim>& mesh) {
    if (mesh.mesh().part() == nullptr) state.notes[refinement_note] = mesh.record();
  }

  // A mesh with a vertex in every drop, and in every part of the shape that a fine lattice finds.
  [[nodiscard]] RefinedMesh<Dim> scouted(const Initial& initial) const {
    const Mesh<Dim>& coarse = last_.coarse();
    const double spacing = scouting_spacing(coarse, std::max(problem_.interface.thickness, finest_));
    const auto zeros = initial.shape ? scout_shape(coarse, *initial.shape, spacing) : std::vector<Point<Dim>>{};
    const Surroundings<Dim> of_shape(coarse, zeros, {{spacing, std::max(spacing / 2, finest_)}});
    const auto too_coarse = [&](const Corners<Dim>& x) {
      return of_shape.is_too_coarse(x) ||
             std::any_of(initial.drops.begin(), initial.drops.end(), [&](const Drop& drop) {
               return is_coarser_than<Dim>(x, std::max(std::min(drop.radius, 2 * spacing) / 4, finest_)) &&
                      meets_surface(coarse, Hull<Dim>(x), drop);
             });
    };
    return last_.regrown(shared_by_slabs<Dim>(coarse, too_coarse), false);
  }

  // Makes last_ the mesh of this state.
  void recall(const State<Dim>& state) {
    if (state.mesh().part() != nullptr) {
      require(alike(state.mesh().common(), last_.coarse()), "the state does not live on a refinement of this mesh");
      if (state.mesh() != last_.mesh()) last_ = RefinedMesh<Dim>(state.mesh());
      return;
    }
    const auto record = state.notes.find(refinement_note);
    if (record == state.notes.end()) {
      last_ = RefinedMesh<Dim>(last_.coarse());
    } else if (state.mesh() != last_.mesh() && record->second != last_.record()) {
      last_ = RefinedMesh<Dim>::restore(last_.coarse(), record->second);
    }
    require(alike(state.mesh(), last_.mesh()),
            "the state lives neither on the coarse mesh nor on one that was adapted from it");
  }

  bool rebuild(State<Dim>& state, const Front<Dim>& front, double radius, bool only_refine) {
    const double cells = front.volume * 2 * radius / problem_.interface.thickness / std::pow(finest_, Dim);
    const Point<Dim> extent = last_.coarse().bounds()[1] - last_.coarse().bounds()[0];
    double all = 1;
    for (int i = 0; i < Dim; ++i) all *= extent[i] / finest_;
    const double estimate = (Dim == 2 ? 2 : 6) * std::min(cells, all);
    const double limit = 1.0 * max_cell_count * ranks_in_scope();
    require(estimate <= limit,
            "with a finest size of {} the interface needs some {:.0e} cells, but the limit is {:.0f}; raise it",
            finest_, estimate, limit);

    std::vector<typename Surroundings<Dim>::Rule> rules{{radius, finest_}};
    // A cell of twice this size keeps its distance. Bisection alone takes care of the smaller ones.
    for (double size = 8 * finest_; grading_ > 0 && size < 0.99 * coarsest_; size *= 2) {
      rules.push_back({2 * size / grading_, size});
    }
    const auto next = last_.regrown(Surroundings<Dim>(state.mesh(), front.points, rules).marker(), only_refine);
    const bool changed = next.mesh() != last_.mesh();
    if (changed) {
      state = transferred(state, next);
      last_ = next;
    }
    if (only_refine) radius = std::max(radius, band_of(state).radius);
    store_record(state.notes, BandRecord{static_cast<double>(state.step), radius, front.volume});
    return changed;
  }

  [[nodiscard]] State<Dim> transferred(const State<Dim>& state, const RefinedMesh<Dim>& next) const {
    const Transfer<Dim> transfer(last_, next);
    const auto carry = [&](const Level<Dim>& from, Level<Dim>& to) {
      to.time = from.time;
      to.velocity = transfer.interpolate(from.velocity);
      to.pressure = transfer.conserve(from.pressure);
      to.phase = transfer.conserve(from.phase);
      to.chemical_potential = transfer.interpolate(from.chemical_potential);
      if (problem_.interface.precise && from.phase_bubbles) {
        const ScalarField<Dim, 2> before = quadratic_phase(from);
        ScalarField<Dim, 2> phase = transfer.interpolate(before);
        if (problem_.interface.precise->phase_degree == 1) phase = quadratic_phase(to);
        mend_content(problem_.interface.precise->content, before, phase);
        set_phase(to, std::move(phase));
      } else if (!next.coarse().data().round_solids.empty()) {
        ScalarField<Dim, 2> phase = quadratic_phase(to);
        mend_content(flat_content(1), quadratic_phase(from), phase);
        to.phase = at_vertices(phase);
      }
      for (const auto& [name, field] : from.companions) to.companions.emplace(name, transfer.conserve(field));
      if (from.companions.empty()) return;
      for (const Term& term : problem_.terms) term.plugin<Dim>()->after_remesh(problem_, from, to);
    };
    State<Dim> result(next.mesh());
    carry(state, result);
    for (const auto& level : state.past) carry(level, result.past.emplace_back(next.mesh()));
    for (const auto& [name, field] : state.fields) result.fields.emplace(name, transfer.conserve(field));
    result.step = state.step;
    result.notes = state.notes;
    note_refinement(result, next);
    transfer_grip(problem_, state, result);
    return result;
  }

  Problem problem_;
  double finest_, grading_;
  double padding_ = 0;  // how far the fine cells reach beyond the interface at the end of a step
  double coarsest_ = 0;
  RefinedMesh<Dim> last_;  // only a cache
};

}  // namespace meniscus::detail
