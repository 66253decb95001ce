/// @file
/// The Communicator of all MPI processes.
#pragma once

#include <meniscus/parallel/petsc_solver.hpp>

namespace meniscus::detail {

class MpiCommunicator final : public Communicator {
 public:
  explicit MpiCommunicator(Processes processes) : processes_(std::move(processes)) {}

  [[nodiscard]] int rank() const override { return processes_.rank(); }

  void sum(std::span<double> values) const override {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), values.size(), MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD);
  }

  [[nodiscard]] double max(double value) const override {
    if (is_nan(value)) value = infinity();  // or the result would depend on the order
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD);
    return value;
  }

  void trade(std::span<const int> ranks, std::span<const int> starts, int width, const double* out,
             double* in) const override {
    std::vector<MPI_Request> requests(2 * ranks.size());
    for (std::size_t k = 0; k < ranks.size(); ++k) {
      const int first = width * starts[k], count = width * starts[k + 1] - first;
      MPI_Irecv(in + first, count, MPI_DOUBLE, ranks[k], 0, PETSC_COMM_WORLD, &requests[2 * k]);
      MPI_Isend(out + first, count, MPI_DOUBLE, ranks[k], 0, PETSC_COMM_WORLD, &requests[2 * k + 1]);
    }
    MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
  }

  [[nodiscard]] std::unique_ptr<SharedSolver> solver(SolverHints hints, const Halo& halo, int width) const override {
    return std::make_unique<PetscSolver>(hints, halo, width);
  }

 private:
  Processes processes_;  // keeps PETSc alive
};

/// Gives every process the string or the vector of numbers that one of them has.
template <class List>
void broadcast(List& list, int from = 0) {
  long size = list.size();
  MPI_Bcast(&size, 1, MPI_LONG, from, PETSC_COMM_WORLD);
  list.resize(size);
  MPI_Bcast(list.data(), size * sizeof(list[0]), MPI_BYTE, from, PETSC_COMM_WORLD);
}

template <class Number>
Number from_first(Number number) {
  MPI_Bcast(&number, sizeof number, MPI_BYTE, 0, PETSC_COMM_WORLD);
  return number;
}

}  // namespace meniscus::detail
