/// @file
/// The nodes that several processes hold.
///
/// Each process assembles its own cells. So at such a node its matrices and residuals hold only a part of the sum,
/// while its fields and corrections hold the whole value. A preconditioner turns the one kind into the other.
#pragma once

#include <array>
#include <cmath>
#include <meniscus/core/communicator.hpp>
#include <meniscus/linalg/pattern.hpp>
#include <vector>

namespace meniscus::detail {

/// With no communicator, it holds no node and does nothing.
class Halo {
 public:
  const Communicator* communicator = nullptr;
  std::vector<int> ranks;      // the neighbours, in rising order
  std::vector<int> starts{0};  // of each neighbour's list
  std::vector<int> lists;      // places in `nodes`, in an order that the neighbour agrees on
  std::vector<int> nodes;
  std::vector<int> holders;  // how many processes hold each of them

  /// The rank of another process, a number for a node that both agree on, and the node.
  using CommonNode = std::array<long, 3>;

  [[gnu::cold]] void list(std::vector<CommonNode> common, std::size_t node_count) {
    std::sort(common.begin(), common.end());
    common.erase(std::unique(common.begin(), common.end()), common.end());
    std::vector<int> places(node_count, -1);
    for (const auto& [rank, name, node] : common) {
      if (places[node] < 0) places[node] = nodes.size(), nodes.push_back(node), holders.push_back(1);
      if (ranks.empty() || ranks.back() != rank) ranks.push_back(rank), starts.push_back(0);
      ++holders[places[node]];
      lists.push_back(places[node]);
      starts.back() = lists.size();
    }
  }

  /// How many nodes all processes have together, if this one has so many.
  [[nodiscard]] long total(long own) const {
    const CommunicatorScope scope(communicator);
    auto count = static_cast<double>(own);
    for (const int number : holders) count -= 1 - 1.0 / number;
    return std::lround(sum_over_ranks(count));
  }

  /// Gives every holder the sum over all of them, to the last bit the same.
  template <class Real>
  void add_up(Real* values, int width = 1, bool mean = false) const {
    if (nodes.empty()) return;
    std::vector<double> out(width * lists.size()), in(out.size()), sums(width * nodes.size());
    const auto own = [&](std::size_t k) -> Real& { return values[Index{width} * nodes[k / width] + k % width]; };
    const auto place = [&](std::size_t k) { return width * lists[k / width] + k % width; };
    for (std::size_t k = 0; k < out.size(); ++k) out[k] = own(place(k));
    communicator->trade(ranks, starts, width, out.data(), in.data());
    const std::size_t lower =
        width * starts[std::lower_bound(ranks.begin(), ranks.end(), communicator->rank()) - ranks.begin()];
    for (std::size_t k = 0; k < lower; ++k) sums[place(k)] += in[k];
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += own(k);
    for (std::size_t k = lower; k < in.size(); ++k) sums[place(k)] += in[k];
    for (std::size_t k = 0; k < sums.size(); ++k) own(k) = static_cast<Real>(sums[k] / (mean ? holders[k / width] : 1));
  }

  /// The quotient of two averages is that of the sums, so local code needs no other change than this call.
  template <class Real>
  void average(Real* values, int width = 1) const {
    add_up(values, width, true);
  }

  /// For each node of `nodes`, whether no process of a lower rank holds it.
  [[nodiscard]] std::vector<bool> first_holds() const {
    std::vector<bool> first(nodes.size(), true);
    for (std::size_t k = 0; k < ranks.size() && ranks[k] < communicator->rank(); ++k) {
      for (int i = starts[k]; i < starts[k + 1]; ++i) first[lists[i]] = false;
    }
    return first;
  }

  /// Gives every holder the value of the first, where they may differ by round-off.
  void agree(double* values, int width = 1) const {
    const std::vector<bool> first = first_holds();
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      if (!first[k]) std::fill_n(values + Index{width} * nodes[k], width, 0.0);
    }
    add_up(values, width);
  }
};

/// An approximate inverse of the sum of the processes' block matrices.
class SharedSolver {
 public:
  virtual ~SharedSolver() = default;
  /// The pattern must be the same in every call.
  virtual void setup(const Pattern& pattern, std::vector<double> blocks) = 0;
  /// Turns a residual into a correction.
  virtual void solve(double* values) = 0;
};

}  // namespace meniscus::detail
