// Distributed meshes against whole ones: refinement, transfer and checkpoints must agree exactly.
#include <meniscus/adapt/surroundings.hpp>
#include <meniscus/fem/transfer.hpp>
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/mesh/box.hpp>

#include "support/catch.hpp"
#include "support/scratch.hpp"
#include "support/thread_ranks.hpp"

using namespace meniscus;
using support::on_parts;

namespace {

/// Refines around those vertices that lie near a sphere. So each process knows only some of the reasons.
template <int Dim>
RefinedMesh<Dim> towards_sphere(const RefinedMesh<Dim>& from, double centre, double size, bool keep) {
  const detail::CommunicatorScope scope(from.mesh().communicator());
  std::vector<Point<Dim>> points;
  for (const Point<Dim>& x : from.mesh().vertices()) {
    if (std::abs(norm(x - resized<Dim>(Point<3>{centre, 0.41, 0.13})) - 0.3) < 0.08) points.push_back(x);
  }
  return from.regrown(detail::Surroundings<Dim>(from.mesh(), points, {{size, size}, {0.3, 4 * size}}).marker(), keep);
}

/// Through a replicated marker, a refinement, and then a move that coarsens as well.
template <int Dim>
std::array<RefinedMesh<Dim>, 2> two_meshes(const Mesh<Dim>& coarse, double size) {
  const auto start =
      RefinedMesh<Dim>(coarse).refined([](const auto& x) { return detail::is_coarser_than<Dim>(x, 0.15); });
  const auto first = towards_sphere(start, 0.22, size, true);
  return {first, towards_sphere(first, 0.83, size, false)};
}

/// Its values are whole numbers that follow from the place alone, and so are the same on any mesh and machine.
template <int Dim>
State<Dim> numbered_state(const RefinedMesh<Dim>& refined) {
  const Mesh<Dim>& mesh = refined.mesh();
  const auto label = [](const Point<Dim>& x) {
    return std::round(997.3 * x[0]) + 1e3 * std::round(991.7 * x[1] + 7.1 * x[Dim - 1]);
  };
  State<Dim> state(mesh);
  state.velocity = interpolate(state.velocity.space(), [&](const Point<Dim>& x) {
    return resized<Dim>(Point<3>{label(x), 1, -label(x)});
  });
  state.phase = interpolate(state.phase.space(), label);
  state.past.push_back(state);
  state.phase_bubbles = interpolate(ScalarSpace<Dim, 2>(mesh), label);
  state.lagged.emplace("lagged", state.phase);
  state.step = 7;
  state.notes["own"] = {1, 2, 3};
  const detail::WallPoints<Dim> points(mesh, "ymin");
  std::vector<double>& forces = state.notes["meniscus.grip.ymin"];
  for (std::size_t k = 0; k < points.size(); ++k) forces.push_back(label(points[k].x));
  if (mesh.part() == nullptr) state.notes[detail::refinement_note] = refined.record();
  return state;
}

/// The largest difference between a field on a part and one on the whole mesh.
template <class F>
double gap_between(const F& part, const F& whole) {
  double gap = 0;
  for (int cell = 0; cell < part.mesh().cell_count(); ++cell) {
    for (int i = 0; i < F::SpaceType::Element::node_count; ++i) {
      const auto difference = part.at_node(part.space().node(cell, i)) -
                              whole.at_node(whole.space().node(static_cast<int>(part.mesh().part()->numbers[cell]), i));
      if constexpr (F::SpaceType::components == 1) {
        gap = std::max(gap, std::abs(difference));
      } else {
        gap = std::max(gap, norm(difference));
      }
    }
  }
  return gap;
}

struct Outcome {
  long cells = 0, total = 0, nodes = 0;
  double misplacement = 0, transfer = 0, stored = 0;
  bool notes_return = false;
};

template <int Dim>
void compare_with_whole(const Mesh<Dim>& coarse, double size, int ranks) {
  CAPTURE(Dim, ranks);
  const Scratch folder;
  const auto meshes = two_meshes(coarse, size);
  const Mesh<Dim>& whole = meshes[1].mesh();
  const State<Dim> before = numbered_state(meshes[0]), after = numbered_state(meshes[1]);
  const Transfer<Dim> transfer(meshes[0], meshes[1]);
  const auto velocity = transfer.interpolate(before.velocity);
  const auto phase = transfer.conserve(before.phase);
  write_checkpoint(folder / "whole", after, {.texts = {{"name", "text"}}});

  const auto outcomes = on_parts(ranks, coarse, [&](const Mesh<Dim>& start) {
    const auto parts = two_meshes(start, size);
    const Mesh<Dim>& part = parts[1].mesh();
    Outcome outcome{part.cell_count(), part.total_cell_count(), detail::total_node_count<2>(part)};
    if (outcome.total != whole.cell_count()) return outcome;
    for (int cell = 0; cell < part.cell_count(); ++cell) {
      const auto expected = whole.corners(static_cast<int>(part.part()->numbers[cell]));
      for (int i = 0; i <= Dim; ++i)
        outcome.misplacement = std::max(outcome.misplacement, norm(part.corners(cell)[i] - expected[i]));
    }
    const State<Dim> old = numbered_state(parts[0]);
    const Transfer<Dim> shared(parts[0], parts[1]);
    outcome.transfer = std::max(gap_between(shared.interpolate(old.velocity), velocity),
                                gap_between(shared.conserve(old.phase), phase));
    write_checkpoint(folder / "parts", numbered_state(parts[1]), {.texts = {{"name", "text"}}});
    const State<Dim> read = read_checkpoint(folder / "whole", start).state;
    outcome.stored =
        std::max({gap_between(read.velocity, after.velocity), gap_between(read.past.at(0).phase, after.phase),
                  gap_between(read.phase_bubbles.value(), after.phase_bubbles.value())});
    outcome.notes_return = read.notes == numbered_state(RefinedMesh<Dim>(read.mesh())).notes;
    return outcome;
  });
  long cells = 0;
  for (const Outcome& outcome : outcomes) {
    REQUIRE(outcome.total == whole.cell_count());
    CHECK(outcome.nodes == after.velocity.space().node_count());
    CHECK(outcome.cells * ranks <= 1.2 * whole.cell_count());
    CHECK(outcome.misplacement < 1e-12);
    CHECK(outcome.transfer < 1e-8);
    CHECK(outcome.stored == 0);
    CHECK(outcome.notes_return);
    cells += outcome.cells;
  }
  CHECK(cells == whole.cell_count());
  const Checkpoint<Dim> written = read_checkpoint<Dim>(folder / "parts");
  CHECK(detail::alike(written.state.mesh(), whole));
  CHECK(written.state.velocity.values == after.velocity.values);
  CHECK(written.state.notes == after.notes);
  CHECK(written.attachments.texts.at("name") == "text");
  if (coarse.data().round_solids.empty()) CHECK(folder.read("parts") == folder.read("whole"));
}

/// The unit square without a quarter of a disc at its corner, which leaves a narrow gap to the far sides.
Mesh<2> around_disc() {
  MeshData<2> data = box_mesh<2>({.max = {1, 1}, .cells = {3, 4}}).data();
  for (Point<2>& x : data.vertices) {
    const Point<2> direction{std::cos(x[1] * std::numbers::pi / 2), std::sin(x[1] * std::numbers::pi / 2)};
    x = std::lerp(0.55, 0.58 / std::max(direction[0], direction[1]), x[0]) * direction;
  }
  data.round_solids = {{{}, 0.55}};
  return Mesh<2>(data);
}

}  // namespace

TEST_CASE("parts refine, carry their fields and are stored as the whole mesh is") {
  const int ranks = GENERATE(1, 2, 5);
  compare_with_whole(box_mesh<2>({.max = {1, 1}, .cells = {3, 3}}), 0.02, ranks);
  compare_with_whole(box_mesh<2>({.max = {1, 1}, .cells = {2, 4}, .periodic = {true, false}}), 0.03, ranks);
  compare_with_whole(box_mesh<2>({.max = {1, 1}, .cells = {3, 3}, .axisymmetric = true}), 0.03, ranks);
  compare_with_whole(around_disc(), 0.01, ranks);
  compare_with_whole(box_mesh<3>({.max = {1, 0.5, 0.5}, .cells = {2, 2, 1}, .periodic = {true, false, true}}), 0.06,
                     ranks);
}

TEST_CASE("parts are even, and stay the same if no cell changes") {
  const auto coarse = box_mesh<2>({.max = {1, 1}, .cells = {2, 2}});
  const auto fine = [](const auto& x) { return detail::is_coarser_than<2>(x, 1.0 / 128); };
  for (const auto& [cells, same] : on_parts(4, coarse, [&](const Mesh<2>& start) {
         const auto refined = RefinedMesh<2>(start).refined(fine);
         return std::pair(refined.mesh().cell_count(), refined.refined(fine).mesh() == refined.mesh());
       })) {
    CHECK_THAT(cells, WithinRel(2 * 128 * 128 / 4.0, 0.1));
    CHECK(same);
  }
}

TEST_CASE("all processes refuse a checkpoint that is damaged or of another mesh, and a file that cannot be written") {
  const Scratch folder;
  const auto coarse = box_mesh<2>({.max = {1, 1}, .cells = {3, 3}});
  write_checkpoint(folder / "other", State<2>(box_mesh<2>({.max = {1, 2}, .cells = {3, 3}})));
  std::string bytes = folder.read("other");
  bytes[bytes.size() - 100] ^= 1;
  write_atomically(folder / "damaged", bytes);
  for (const auto& causes : on_parts(3, coarse, [&](const Mesh<2>& part) {
         std::vector<std::string> messages;
         for (const char* name : {"other", "damaged", "missing", "no/folder"}) {
           try {
             name[0] == 'n' ? write_checkpoint(folder / name, State<2>(part))
                            : static_cast<void>(read_checkpoint(folder / name, part));
           } catch (const Error& error) {
             messages.emplace_back(error.what());
           }
         }
         return messages;
       })) {
    REQUIRE(causes.size() == 4);
    CHECK_THAT(causes[0], Contains("neither on the mesh of this run"));
    CHECK_THAT(causes[1], Contains("checksum"));
    CHECK_THAT(causes[2], Contains("cannot read"));
    CHECK_THAT(causes[3], Contains("cannot write"));
  }
}
