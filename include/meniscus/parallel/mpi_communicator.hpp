/// @file
/// The Communicator of all MPI processes.
#pragma once

#include <climits>
#include <meniscus/parallel/petsc_partitioner.hpp>
#include <meniscus/parallel/petsc_solver.hpp>
#include <numeric>

namespace meniscus::detail {

class MpiCommunicator final : public Communicator {
 public:
  explicit MpiCommunicator(Processes processes) : processes_(std::move(processes)) {}

  [[nodiscard]] int rank() const override { return processes_.rank(); }
  [[nodiscard]] int size() const override { return processes_.count(); }

  void sum(std::span<double> values) const override {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), values.size(), MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD);
  }

  void max(std::span<double> values) const override {
    std::replace_if(
        values.begin(), values.end(), [](double x) { return is_nan(x); },
        infinity());  // or the result would depend on the order
    MPI_Allreduce(MPI_IN_PLACE, values.data(), values.size(), MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD);
  }

  void gather(std::string_view own, FunctionRef<void*(std::size_t)> room) const override {
    const long length = std::ssize(own);
    std::vector<long> lengths(size());
    MPI_Allgather(&length, 1, MPI_LONG, lengths.data(), 1, MPI_LONG, PETSC_COMM_WORLD);
    const long total = std::accumulate(lengths.begin(), lengths.end(), 0L);
    if (total > INT_MAX) throw Error("the processes have more than 2 GB to tell each other at once");
    std::vector<int> counts(lengths.begin(), lengths.end()), starts(size());
    std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
    void* all = room(total);
    if (total > 0)
      MPI_Allgatherv(own.data(), counts[rank()], MPI_BYTE, all, counts.data(), starts.data(), MPI_BYTE,
                     PETSC_COMM_WORLD);
  }

  void exchange(std::span<const std::string_view> out, FunctionRef<void*(int, std::size_t)> room) const override {
    constexpr long most = 1L << 30;  // MPI counts in int
    std::vector<long> sent, received(size());
    for (const std::string_view bytes : out) sent.push_back(std::ssize(bytes));
    MPI_Alltoall(sent.data(), 1, MPI_LONG, received.data(), 1, MPI_LONG, PETSC_COMM_WORLD);
    std::vector<MPI_Request> requests;
    for (int other = 0; other < size(); ++other) {
      char* in = static_cast<char*>(room(other, received[other]));
      for (long done = 0; done < received[other]; done += most) {
        MPI_Irecv(in + done, std::min(most, received[other] - done), MPI_BYTE, other, 1, PETSC_COMM_WORLD,
                  &requests.emplace_back());
      }
      for (long done = 0; done < sent[other]; done += most) {
        MPI_Isend(out[other].data() + done, std::min(most, sent[other] - done), MPI_BYTE, other, 1, PETSC_COMM_WORLD,
                  &requests.emplace_back());
      }
    }
    MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
  }

  [[nodiscard]] std::vector<int> partition(const Pattern& rows, int vertex_count,
                                           const std::vector<int>& vertex_weights,
                                           const std::vector<int>& edge_weights) const override {
    return partition_by_petsc(rows, vertex_count, vertex_weights, edge_weights);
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
