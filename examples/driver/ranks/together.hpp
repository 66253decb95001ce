// Work that all processes do at once, and that may fail on any of them.
#pragma once

#include <chrono>
#include <cstdlib>
#include <meniscus/parallel/mpi_communicator.hpp>
#include <thread>

#include "../commands.hpp"
#include "../console.hpp"

namespace driver {

/// Apart from PETSc's communicator, on which other processes may be waiting when one fails.
inline MPI_Comm outcomes = MPI_COMM_NULL;

/// See Ranks::together().
inline void work_together(meniscus::detail::FunctionRef<void()> work, ExitStatus status) {
  using namespace meniscus;
  enum Kind : char { input = 'i', solver = 's', other = 'o' };
  std::string failure;
  try {
    work();
  } catch (const InputError& error) {
    failure = static_cast<char>(input) + std::string(error.what());
  } catch (const SolverError& error) {
    failure = static_cast<char>(solver) + std::string(error.what());
  } catch (const std::bad_alloc&) {
    failure = static_cast<char>(other) + std::string("out of memory; use fewer cells or more machines");
  } catch (const std::exception& error) {
    failure = static_cast<char>(other) + std::string(error.what());
  }

  const int rank = detail::own_rank(), count = detail::rank_count();
  int first = failure.empty() ? count : rank;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, outcomes, &request);
  if (failure.empty()) MPI_Wait(&request, MPI_STATUS_IGNORE);
  // Lower ranks lose patience sooner, so that one of them ends the run before another speaks.
  const std::chrono::duration<double> patience(3 + std::min(0.5, 30.0 / count) * rank);
  const auto deadline = std::chrono::steady_clock::now() + patience;
  for (int arrived = 0; MPI_Test(&request, &arrived, MPI_STATUS_IGNORE), arrived == 0;) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    if (std::chrono::steady_clock::now() < deadline) continue;
    be_silent(false);
    say("error", failure.substr(1));
    MPI_Abort(PETSC_COMM_WORLD, failure[0] == input ? status : failed);
  }
  if (first == count) return;
  detail::broadcast(failure, first);
  if (failure[0] == input) throw InputError(failure.substr(1));
  if (failure[0] == solver) throw SolverError(failure.substr(1));
  throw Error(failure.substr(1));
}

}  // namespace driver
