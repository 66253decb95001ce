// Times each part of a decoupled step of the paper's sliding drop on one thread, beside the least time in which this
// machine's memory could deliver the bytes that the part must touch.
//
//     step_parts [--quick | CELLS_ACROSS]
//
// It reaches into meniscus::detail, as no user's program should.
#include <chrono>
#include <meniscus/compiled.hpp>

using namespace meniscus;

namespace {

template <class Work>
double least_milliseconds(int rounds, const Work& work) {
  double least = HUGE_VAL;
  for (int round = 0; round < rounds; ++round) {
    const auto start = std::chrono::steady_clock::now();
    work();
    least =
        std::min(least, std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
  }
  return least;
}

/// Bytes per millisecond of a = b + c/2, on arrays that together have this size.
double bandwidth(double bytes, int rounds) {
  const auto size = static_cast<detail::Index>(bytes / 24);
  std::vector<double> a(size), b(size, 1), c(size, 2);
  return bytes / least_milliseconds(rounds, [&] { detail::combine(size, a.data(), 1, b.data(), 0.5, c.data()); });
}

Problem sliding_drop() {
  const Wall plate{.contact_angle = degrees(150), .relaxation = 0.35, .friction = 140};
  return {{{1000, 10}, {100, 1}, 24.5, {-0.693, -0.693}},
          {0.02, 2e-5, RelaxedObstacle{100}},
          {{"xmin", plate}, {"xmax", FreeSlip{}}, {"ymin", NoSlip{}}, {"ymax", NoSlip{}}}};
}

void time_parts(int across, int steps, int rounds, double memory_size) {
  const Problem problem = sliding_drop();
  const auto mesh = box_mesh(Box<2>{.max = {0.5, 2}, .cells = {across, 4 * across}, .diagonals = Diagonals::parallel});
  const double tau = 1e-3;
  auto state = initial_state(problem, mesh, {.drops = {{.center = {0, 1.5}, .radius = 0.25}}});
  Decoupled<2> scheme(problem);
  while (state.step < steps) scheme.advance(state, tau);
  const SolverEffort before = scheme.effort();
  const double whole = least_milliseconds(1, [&] {
    for (int step = 0; step < steps; ++step) scheme.advance(state, tau);
  });
  const double newton = 1.0 * (scheme.effort().newton_iterations - before.newton_iterations) / steps;
  const double phase = 1.0 * (scheme.effort().phase_iterations - before.phase_iterations) / steps;
  const double flow = 1.0 * (scheme.effort().flow_iterations - before.flow_iterations) / steps;

  auto& work = scheme.solver().workspace(mesh);
  const Terms<2> terms(problem, mesh, state.time);
  const auto phase_form = transport_form<Carrier::old>(terms, state, tau) + split_potential_form(terms, state);
  const auto flow_form = momentum_form(terms, state, tau);
  const auto of_phase = detail::equations_of<detail::PhaseParts>(work.space, phase_form);
  const auto of_flow = detail::equations_of<detail::FlowParts>(work.space, flow_form);
  auto& preconditioner = work.flow(terms.data(), work.constraints(0, 0));
  const Vector x = work.space.join(state.velocity, state.pressure, state.phase, state.chemical_potential);
  Vector y = x, z = x;

  // A sweep reads each cell's geometry and nodes. An entry of a matrix comes with its column, of four bytes.
  const double scalar = 8.0 * state.phase.values.size(), vector = 8.0 * state.velocity.values.size();
  const double sweep = (7 * 8 + 9 * 4) * mesh.cell_count();
  const auto entries = [](const auto& rows, const auto& columns) {
    return 1.0 * detail::graph_of(rows, columns).pattern->columns.size();
  };
  const double linear = entries(state.phase.space(), state.phase.space());
  const double quadratic = entries(state.velocity.space(), state.velocity.space());
  const double mixed = entries(state.velocity.space(), state.phase.space());

  const double rate = bandwidth(memory_size, 3);
  double sum = 0, least_sum = 0;
  fmt::print("| part | times a step | ms each | MB each | least ms each |\n|---|---|---|---|---|\n");
  const auto row = [&](std::string_view name, double count, double bytes, const auto& part) {
    const double time = least_milliseconds(rounds, part);
    fmt::print("| {} | {:.1f} | {:.2f} | {:.1f} | {:.2f} |\n", name, count, time, bytes / 1e6, bytes / rate);
    sum += count * time, least_sum += count * bytes / rate;
  };
  row("first guess", 1, 7 * (vector + 3 * scalar),
      [&] { z = detail::first_guess(work.space, work.shift, state, state.phase, tau, false); });
  row("phase: residual", 1 + newton, 2 * sweep + vector + 5 * scalar, [&] { of_phase.residual(x.data(), y.data()); });
  row("phase: Jacobian and its factors", 1, 2 * sweep + vector + 68 * linear,
      [&] { work.phase.build([&](const auto& to) { of_phase.phase_jacobian(x.data(), to); }, false); });
  row("phase: product", phase, 36 * linear + 4 * scalar, [&] { work.phase.multiply(x.data(), y.data()); });
  row("phase: preconditioner", 1 + newton + phase, 36 * linear + 4 * scalar,
      [&] { work.phase.apply(x.data(), y.data()); });
  row("flow: residual", 1, sweep + 3 * vector + 6 * scalar, [&] { of_flow.residual(x.data(), y.data()); });
  row("flow: product", flow, sweep + 3 * vector + 5 * scalar, [&] { of_flow.product(x.data(), z.data(), y.data()); });
  row("flow: preconditioner", 1 + flow, 2 * 20 * quadratic + 12 * mixed + 4 * 12 * linear + 2 * vector,
      [&] { preconditioner.apply(x.data(), y.data()); });
  row("ledger", 1, 3 * sweep + 2 * vector + 4 * scalar, [&] {
    y[0] = energy(terms, state).total() +
           power(terms, state.velocity, state.chemical_potential, state.phase, state.phase).gravity;
  });
  fmt::print("| these parts | | {:.1f} | | {:.1f} |\n| a whole step | | {:.1f} | | |\n", sum, least_sum, whole / steps);
  fmt::print("\n{} cells; memory delivers {:.1f} GB/s to one thread\n", mesh.cell_count(), rate / 1e6);
}

}  // namespace

int main(int argc, char** argv) try {
  set_thread_count(1);
  if (argc == 2 && std::string_view(argv[1]) == "--quick") {
    time_parts(8, 2, 1, 1e6);
  } else {
    time_parts(argc == 2 ? std::stoi(argv[1]) : 40, 40, 10, 1e9);
  }
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
