// Compiled once for each dimension, which MENISCUS_DIMENSION gives.
#include "instances.hpp"

namespace meniscus {
constexpr int dim = MENISCUS_DIMENSION;
template class Step<dim>;
template class StepSolver<dim>;
template class Coupled<dim>;
template class Decoupled<dim>;
template class Linear<dim>;
template class Bdf2<dim>;
template class Midpoint<dim>;
template class Simulation<dim>;
template Energy energy(const Problem&, const Level<dim>&);
template State<dim> initial_state(const Problem&, const Mesh<dim>&, const Initial&);
}  // namespace meniscus
