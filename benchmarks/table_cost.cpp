// Times what boundaries.csv, drops.csv and probes.csv add to a step, on one thread and on all.
//
//     table_cost [--quick]
#include <chrono>
#include <meniscus/compiled.hpp>
#include <meniscus/measure/drop_tracker.hpp>
#include <meniscus/measure/probes.hpp>
#include <meniscus/model/named_fluids.hpp>

using namespace meniscus;

namespace {

template <class Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

template <int Dim>
void time_tables(const char* name, const Problem& problem, const Mesh<Dim>& mesh, const Drop& drop,
                 const Stepping& stepping, int steps) {
  Simulation<Dim> simulation(problem, mesh, stepping);
  State<Dim> state = simulation.initial_state({.drops = {drop}});
  DropTracker<Dim> tracker;
  double stepping_time = 0, table_time = 0;
  while (state.step < steps) {
    stepping_time += seconds_of([&] { simulation.advance_towards(state, 1e3); });
    table_time += seconds_of([&] {
      measure_boundaries(problem, state);
      tracker.observe(problem, state);
      read_probes(problem, state, {{"centre", drop.center}});
    });
  }
  fmt::print("| {} | {} | {:.2f} | {:.1f}% |\n", name, thread_count(), 1e3 * stepping_time / steps,
             100 * table_time / stepping_time);
}

template <int Dim>
void time_water(const char* name, double resolution, int steps) {
  Box<Dim> box{.axisymmetric = Dim == 2};
  Problem problem{.fluids = fluid_pair("water", "air")};
  for (int i = 0; i < Dim; ++i) {
    box.max[i] = 2.4e-3;
    for (const char* end : {"min", "max"}) problem.boundaries[fmt::format("{}{}", "xyz"[i], end)] = FreeSlip{};
  }
  problem.boundaries["ymin"] = Wall{.contact_angle = degrees(60), .energy = FlatWall{}};
  const Numerics numerics = choose_numerics(problem, Dim, {1e-3}, resolution);
  problem.interface = numerics.interface;
  time_tables(name, problem, box_mesh(with_coarse_cells(box, numerics.adaptation)), {.radius = 1e-3},
              {.tolerance = numerics.tolerance, .adaptation = numerics.adaptation}, steps);
}

void time_all(bool quick) {
  const Problem paper{{{1000, 10}, {100, 1}, 24.5, {-0.693, -0.693}},
                      {0.02, 2e-5, RelaxedObstacle{100}},
                      {{"xmin", Wall{.contact_angle = degrees(150), .relaxation = 0.35, .friction = 140}},
                       {"xmax", FreeSlip{}},
                       {"ymin", NoSlip{}},
                       {"ymax", NoSlip{}}}};
  const int across = quick ? 10 : 40;
  time_tables("the paper's sliding drop", paper, box_mesh(Box<2>{.max = {0.5, 2}, .cells = {across, 4 * across}}),
              {{0, 1.5}, 0.25}, {.scheme = SchemeKind::decoupled, .step = 1e-3}, quick ? 2 : 400);
  time_water<2>("a spreading drop of water, axisymmetric", quick ? 5 : 20, quick ? 2 : 600);
  if (!quick) time_water<3>("a quarter of it in 3D", 12, 15);
}

}  // namespace

int main(int argc, char** argv) try {
  fmt::print("| case | threads | ms a step | the tables add |\n|---|---|---|---|\n");
  for (const int threads : {1, thread_count()}) {
    set_thread_count(threads);
    time_all(argc == 2 && std::string_view(argv[1]) == "--quick");
  }
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
