// Threads that stand in for MPI processes, so that distributed meshes are tested without MPI, and under the sanitizers.
#pragma once

#include <barrier>
#include <meniscus/parallel/distributor.hpp>
#include <thread>

namespace support {

class ThreadRank final : public meniscus::detail::Communicator {
 public:
  struct Board {
    std::barrier<> barrier;
    std::vector<std::span<const std::string_view>> posts;
    explicit Board(int count) : barrier(count), posts(count) {}
  };

  ThreadRank(Board& board, int rank) : board_(board), rank_(rank) {}

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return static_cast<int>(board_.posts.size()); }
  void sum(std::span<double> values) const override { reduce(values, std::plus<>()); }
  void max(std::span<double> values) const override {
    reduce(values, [](double a, double b) { return std::max(a, b); });
  }

  void exchange(std::span<const std::string_view> out,
                meniscus::detail::FunctionRef<void*(int, std::size_t)> room) const override {
    board_.posts[rank_] = out;
    board_.barrier.arrive_and_wait();
    for (int other = 0; other < size(); ++other) {
      const std::string_view bytes = board_.posts[other][rank_];
      std::copy(bytes.begin(), bytes.end(), static_cast<char*>(room(other, bytes.size())));
    }
    board_.barrier.arrive_and_wait();
  }

  void gather(std::string_view own, meniscus::detail::FunctionRef<void*(std::size_t)> room) const override {
    std::string all;
    exchange(std::vector(size(), own), [&](int /*rank*/, std::size_t count) {
      all.resize(all.size() + count);
      return all.data() + all.size() - count;
    });
    std::copy(all.begin(), all.end(), static_cast<char*>(room(all.size())));
  }

  void trade(std::span<const int> ranks, std::span<const int> starts, int width, const double* out,
             double* in) const override {
    std::vector<std::string_view> bytes(size());
    std::vector<double*> places(size());
    for (std::size_t k = 0; k < ranks.size(); ++k) {
      const std::size_t first = std::size_t(width) * starts[k], last = std::size_t(width) * starts[k + 1];
      bytes[ranks[k]] = {reinterpret_cast<const char*>(out + first), sizeof(double) * (last - first)};
      places[ranks[k]] = in + first;
    }
    exchange(bytes, [&](int other, std::size_t /*count*/) { return places[other]; });
  }

  /// The worst that a partitioner could do: blocks in turn, so that nearly every vertex is shared.
  [[nodiscard]] std::vector<int> partition(const meniscus::detail::Pattern& rows, int /*vertex_count*/,
                                           const std::vector<int>& /*vertex_weights*/,
                                           const std::vector<int>& /*edge_weights*/) const override {
    std::vector<int> owners(rows.rows());
    for (int row = 0; row < rows.rows(); ++row) owners[row] = (row / 3 + rank_) % size();
    return owners;
  }

  [[nodiscard]] std::unique_ptr<meniscus::detail::SharedSolver> solver(meniscus::detail::SolverHints /*hints*/,
                                                                       const meniscus::detail::Halo& /*halo*/,
                                                                       int /*width*/) const override {
    throw std::logic_error("threads have no shared solver");
  }

 private:
  template <class Join>
  void reduce(std::span<double> values, Join join) const {
    std::vector<double> all(values.size() * size());
    gather({reinterpret_cast<const char*>(values.data()), values.size_bytes()},
           [&](std::size_t) { return all.data(); });
    for (std::size_t k = 0; k < all.size(); ++k) {
      values[k % values.size()] = k < values.size() ? all[k] : join(values[k % values.size()], all[k]);
    }
  }

  Board& board_;
  int rank_;
};

/// The results of work(part) on each of `count` threads. Catch2's assertions must wait for those.
template <int Dim, class Work>
auto on_parts(int count, const meniscus::Mesh<Dim>& mesh, const Work& work) {
  ThreadRank::Board board(count);
  std::vector<std::invoke_result_t<Work, meniscus::Mesh<Dim>>> results(count);
  std::vector<std::thread> threads;
  threads.reserve(count);
  for (int rank = 0; rank < count; ++rank) {
    threads.emplace_back([&, rank] {
      meniscus::set_thread_count(1);
      results[rank] = work(meniscus::detail::distribute_over(std::make_shared<ThreadRank>(board, rank), mesh));
    });
  }
  for (auto& thread : threads) thread.join();
  return results;
}

}  // namespace support
