/// @file
/// Deals the cells of a mesh out to the processes, at first and after each refinement. It needs no MPI itself.
#pragma once

#include <meniscus/parallel/part_builder.hpp>
#include <meniscus/parallel/partition.hpp>
#include <meniscus/parallel/shared_forest.hpp>

namespace meniscus::detail {

template <int Dim>
class BlockDistributor final : public Distributor<Dim>, public std::enable_shared_from_this<BlockDistributor<Dim>> {
 public:
  explicit BlockDistributor(std::shared_ptr<const Communicator> communicator)
      : communicator_(std::move(communicator)) {}

  [[nodiscard]] Mesh<Dim> refined(const Mesh<Dim>& part, const SharedMarker<Dim>& marker, bool keep) const override {
    const CommunicatorScope scope(communicator_.get());
    Forest forest(part.common().cell_count());
    for (int cell = 0; keep && cell < part.cell_count(); ++cell) forest.reach(part.part()->keys[cell]);
    const std::vector<CellKey> cells = grow_together(part.common(), forest, marker);
    return has_cells(part, cells) ? part : part_of(part.common(), cells);
  }

  [[nodiscard]] Mesh<Dim> part_of(const Mesh<Dim>& coarse, const std::vector<CellKey>& cells) const override {
    const CommunicatorScope scope(communicator_.get());
    const Partition<Dim> partition(coarse, cells);
    Parcels<DealtCell> dealt;
    std::vector<int> ranks;
    int block = -1;
    for (long number = partition.first_number(); const CellKey& cell : cells) {
      if (const int next = partition.block_of(cell); next != block) ranks = partition.ranks_around(block = next);
      for (const int rank : ranks) dealt[rank].push_back({cell, number, partition.owner(block)});
      ++number;
    }
    return build_part<Dim>({.communicator = communicator_,
                            .distributor = this->shared_from_this(),
                            .coarse = coarse,
                            .cover = coarse,
                            .total_cell_count = partition.cell_count(),
                            .runs = partition.runs()},
                           exchanged(std::move(dealt)).joined());
  }

 private:
  static bool has_cells(const Mesh<Dim>& part, const std::vector<CellKey>& cells) {
    const std::vector<long> starts = starts_over_ranks(std::ssize(cells));
    if (starts.back() != part.total_cell_count()) return false;
    Parcels<CellKey> old;
    for (int cell = 0, rank = 0; cell < part.cell_count(); ++cell) {
      while (starts[rank + 1] <= part.part()->numbers[cell]) ++rank;
      old[rank].push_back(part.part()->keys[cell]);
    }
    std::vector<CellKey> share = exchanged(std::move(old)).joined();
    std::sort(share.begin(), share.end());
    return on_all_ranks(share == cells);
  }

  std::shared_ptr<const Communicator> communicator_;
};

/// Every process gives the same whole mesh, and gets its part.
template <int Dim>
Mesh<Dim> distribute_over(const std::shared_ptr<const Communicator>& communicator, const Mesh<Dim>& mesh) {
  require(mesh.part() == nullptr, "the mesh is distributed already");
  const CommunicatorScope scope(communicator.get());
  std::vector<CellKey> cells;
  for (long root = share_start(mesh.cell_count(), rank_in_scope());
       root < share_start(mesh.cell_count(), rank_in_scope() + 1); ++root)
    cells.push_back({.root = root});
  return std::make_shared<BlockDistributor<Dim>>(communicator)->part_of(mesh, cells);
}

}  // namespace meniscus::detail
