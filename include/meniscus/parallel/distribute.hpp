/// @file
/// Shares a mesh between MPI processes. It needs PETSc, so meniscus.hpp does not include it.
#pragma once

#include <meniscus/parallel/distributor.hpp>
#include <meniscus/parallel/mpi_communicator.hpp>

namespace meniscus {

/// Every process gives the same whole mesh, and gets the part that it owns. The schemes, Simulation, the measures, the
/// frames and the checkpoints take such a part in place of a whole mesh. All processes must then make each of those
/// calls, and get the results for the whole.
///
/// A SolverError or an OutputError reaches all processes. Any other exception may reach only some, and the program must
/// then end the others, as MPI_Abort does.
template <int Dim>
Mesh<Dim> distribute(const Processes& processes, const Mesh<Dim>& mesh) {
  return detail::distribute_over(std::make_shared<detail::MpiCommunicator>(processes), mesh);
}

}  // namespace meniscus
