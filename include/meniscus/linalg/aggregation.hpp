/// @file
/// Vaněk, Mandel and Brezina's smoothed aggregation, for a matrix like the Laplacian.
///
/// Where processes share the matrix, each groups the nodes that it is the first to hold. They then agree on the rows of
/// the interpolation at their common nodes, so the coarse matrix is again the sum of their own Galerkin products.
#pragma once

#include <map>
#include <meniscus/core/messages.hpp>
#include <meniscus/linalg/coarsening.hpp>

namespace meniscus::detail {

template <class = void>
class Aggregation {
 public:
  Aggregation(const BlockMatrix<double, 1>& matrix, const Halo& halo)
      : matrix_(matrix), halo_(halo), size_(matrix.rows()), strongest_(size_), foreign_(size_), group_(size_, -1) {
    for (int row = 0; row < size_; ++row) {
      for_row(row, [&](int /*column*/, double value) { strongest_[row] = std::max(strongest_[row], -value); });
    }
    for (std::size_t k = 0; const bool first : halo.first_holds())
      foreign_[halo.nodes[k++]] = static_cast<char>(!first);
    form_groups();
  }

  [[nodiscard]] Coarsening coarsening() && {
    std::vector<double> totals(size_);
    for (int row = 0; row < size_; ++row) for_strong(row, [&](int /*column*/, double value) { totals[row] += value; });
    halo_.add_up(totals.data());
    const auto own_weights = [&](int row, const auto& add) {
      constexpr double damping = 2.0 / 3;
      for_strong(row, [&](int column, double value) { add(group_[column], damping * value / totals[row]); });
      if (foreign_[row] == 0) add(group_[row], totals[row] < 0 ? 1 - damping : 1);
    };
    if (halo_.communicator == nullptr)
      return {Interpolation::build(size_, groups_, own_weights), groups_, *matrix_.pattern};

    const CommunicatorScope scope(halo_.communicator);
    learn_foreign_groups();
    const auto received = traded_weights(own_weights);
    const auto all_weights = [&](int row, const auto& add) {
      own_weights(row, add);
      for (auto [entry, end] = received.equal_range(row); entry != end; ++entry)
        add(entry->second.first, entry->second.second);
    };
    const int count = static_cast<int>(names_.size());
    Coarsening result(Interpolation::build(size_, count, all_weights), count, *matrix_.pattern);
    result.halo = coarse_halo();
    return result;
  }

 private:
  template <class Use>
  void for_row(int row, const Use& use) const {
    const Pattern& pattern = *matrix_.pattern;
    for (int k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) {
      if (pattern.columns[k] != row) use(pattern.columns[k], matrix_.blocks[k][0][0]);
    }
  }
  template <class Use>
  void for_strong(int row, const Use& use) const {
    for_row(row, [&](int column, double value) {
      if (-value > 0.11 * std::sqrt(strongest_[row] * strongest_[column])) use(column, value);
    });
  }

  void form_groups() {
    for (int row = 0; row < size_; ++row) {  // roots whose neighbours are all still free
      int free = 0, taken = static_cast<int>(group_[row] >= 0 || foreign_[row] != 0);
      for_strong(row, [&](int column, double /*value*/) {
        if (foreign_[column] == 0) ++(group_[column] < 0 ? free : taken);
      });
      if (taken > 0 || free == 0) continue;
      for_strong(row, [&](int column, double /*value*/) {
        if (foreign_[column] == 0) group_[column] = groups_;
      });
      group_[row] = groups_++;
    }
    const std::vector<int> seeded = group_;
    for (int row = 0; row < size_; ++row) {  // the rest join the group that pulls hardest
      double pull = 0;
      if (group_[row] >= 0 || foreign_[row] != 0) continue;
      for_row(row, [&](int column, double value) {
        if (seeded[column] >= 0 && -value > 1.001 * pull) pull = -value, group_[row] = seeded[column];
      });
      if (group_[row] < 0) group_[row] = groups_++;
    }
  }

  // The number here of a group that all processes know by this name.
  int group_named(long name) {
    if (const long own = name - starts_[rank_in_scope()]; own >= 0 && own < groups_) return static_cast<int>(own);
    const auto [entry, added] = foreign_groups_.try_emplace(name, names_.size());
    if (added) names_.push_back(name);
    return entry->second;
  }

  void learn_foreign_groups() {
    starts_ = starts_over_ranks(groups_);
    names_.resize(groups_);
    std::iota(names_.begin(), names_.end(), starts_[rank_in_scope()]);
    std::vector<double> names(size_);
    for (const int node : halo_.nodes)
      names[node] = foreign_[node] != 0 ? 0 : static_cast<double>(names_[group_[node]]);
    halo_.add_up(names.data());
    for (const int node : halo_.nodes) group_[node] = group_named(std::lround(names[node]));
  }

  // By row: the groups and the weights that the other holders have for it.
  template <class Weights>
  std::multimap<int, std::pair<int, double>> traded_weights(const Weights& own_weights) {
    struct Entry {
      long place, name;
      double weight;
    };
    const auto node_at = [&](std::size_t k, long place) { return halo_.nodes[halo_.lists[halo_.starts[k] + place]]; };
    Parcels<Entry> entries;
    for (std::size_t k = 0; k < halo_.ranks.size(); ++k) {
      for (long place = 0; place < halo_.starts[k + 1] - halo_.starts[k]; ++place) {
        own_weights(node_at(k, place), [&](int group, double weight) {
          entries[halo_.ranks[k]].push_back({place, names_[group], weight});
        });
      }
    }
    entries = exchanged(std::move(entries));
    std::multimap<int, std::pair<int, double>> received;
    for (std::size_t k = 0; k < halo_.ranks.size(); ++k) {
      for (const Entry& entry : entries[halo_.ranks[k]])
        received.emplace(node_at(k, entry.place), std::pair(group_named(entry.name), entry.weight));
    }
    return received;
  }

  // The process that formed a group hears who else holds it, and tells each of them about the others.
  Halo coarse_halo() {
    Parcels<long> held;
    for (const auto& entry : foreign_groups_) {
      held[std::upper_bound(starts_.begin(), starts_.end(), entry.first) - starts_.begin() - 1].push_back(entry.first);
    }
    held = exchanged(std::move(held));
    std::map<long, std::vector<long>> holders;
    for (long rank = 0; rank < std::ssize(held); ++rank) {
      for (const long name : held[rank]) holders.try_emplace(name, 1, rank_in_scope()).first->second.push_back(rank);
    }
    Parcels<Halo::CommonNode> news;
    for (const auto& [name, ranks] : holders) {
      for (const long rank : ranks) {
        for (const long other : ranks) {
          if (other != rank) news[rank].push_back({other, name, 0});
        }
      }
    }
    std::vector<Halo::CommonNode> common = exchanged(std::move(news)).joined();
    for (auto& [rank, name, node] : common) node = group_named(name);
    Halo halo;
    halo.communicator = halo_.communicator;
    halo.list(std::move(common), names_.size());
    return halo;
  }

  const BlockMatrix<double, 1>& matrix_;
  const Halo& halo_;
  int size_, groups_ = 0;  // the latter are those that this process has formed
  std::vector<double> strongest_;
  std::vector<char> foreign_;
  std::vector<int> group_;
  std::vector<long> starts_, names_;  // of the names that each process gives, and of the groups that this one holds
  std::map<long, int> foreign_groups_;
};

/// Coarsens until at most `coarsest` nodes are left, or a few dozen for each process.
template <class = void>
Hierarchy aggregation_hierarchy(BlockMatrix<double, 1> matrix, int coarsest, const Halo& halo = {}) {
  Hierarchy hierarchy;
  const long least = std::max<long>(coarsest, halo.communicator != nullptr ? 30 * halo.communicator->size() : 0);
  for (long size = halo.total(matrix.rows()); size > least;) {
    auto step = std::make_shared<Coarsening>(
        Aggregation<>(matrix, hierarchy.empty() ? halo : hierarchy.back()->halo).coarsening());
    const long finer = std::exchange(size, step->halo.total(step->coarse->rows()));
    if (5 * size > 4 * finer) break;
    matrix = step->galerkin(matrix);
    hierarchy.push_back(std::move(step));
  }
  return hierarchy;
}

}  // namespace meniscus::detail
