// The schemes take long to compile, so the driver, the tests and the benchmarks share one copy of each.
#pragma once

#include <meniscus/schemes/simulation.hpp>

#define MENISCUS_INSTANCES(Dim)                                                         \
  extern template class meniscus::Step<Dim>;                                            \
  extern template class meniscus::StepSolver<Dim>;                                      \
  extern template class meniscus::Coupled<Dim>;                                         \
  extern template class meniscus::Decoupled<Dim>;                                       \
  extern template class meniscus::Linear<Dim>;                                          \
  extern template class meniscus::Bdf2<Dim>;                                            \
  extern template class meniscus::Midpoint<Dim>;                                        \
  extern template class meniscus::Simulation<Dim>;                                      \
  extern template meniscus::Energy meniscus::energy(const Problem&, const Level<Dim>&); \
  extern template meniscus::State<(Dim)> meniscus::initial_state(const Problem&, const Mesh<Dim>&, const Initial&)

MENISCUS_INSTANCES(2);
MENISCUS_INSTANCES(3);
