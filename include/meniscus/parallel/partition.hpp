/// @file
/// Which process gets which cell.
#pragma once

#include <petscmat.h>

#include <meniscus/linalg/pattern.hpp>
#include <meniscus/mesh/mesh.hpp>
#include <meniscus/parallel/petsc.hpp>

namespace meniscus::detail {

/// For the cells from `first` up to `last`, those across their facets.
template <int Dim>
Pattern neighbouring_cells(const Mesh<Dim>& mesh, int first, int last) {
  std::vector<std::vector<int>> around(mesh.vertices().size());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    for (const int vertex : mesh.cells()[cell]) around[vertex].push_back(cell);
  }
  std::vector<int> common(mesh.cell_count());
  return Pattern::build(last - first, mesh.cell_count(), [&](int row, const auto& add) {
    for (const int step : {1, -1}) {
      for (const int vertex : mesh.cells()[first + row]) {
        for (const int other : around[vertex]) {
          if ((common[other] += step) == Dim && step > 0 && other != first + row) add(other);
        }
      }
    }
  });
}

/// By PETSc's partitioner: ParMETIS or PT-Scotch where it has one, or the one that -mat_partitioning_type names.
template <int Dim>
std::vector<int> partition(const Mesh<Dim>& mesh) {
  const long count = rank_count(), cells = mesh.cell_count();
  require(cells >= 8 * count, "{} processes are too many for a mesh of {} cells", count, cells);
  std::vector<int> owners(cells);
  if (count == 1) return owners;

  const Pattern graph = neighbouring_cells(mesh, cells * own_rank() / count, cells * (own_rank() + 1) / count);
  const auto handed_over = [](const std::vector<int>& list) {
    PetscInt* copy = nullptr;
    check_petsc(PetscMalloc1(list.size(), &copy));
    std::copy(list.begin(), list.end(), copy);
    return copy;
  };
  Owned<::Mat, MatDestroy> adjacency;
  Owned<MatPartitioning, MatPartitioningDestroy> partitioner;
  Owned<IS, ISDestroy> own, all;
  check_petsc(MatCreateMPIAdj(PETSC_COMM_WORLD, graph.rows(), cells, handed_over(graph.starts),
                              handed_over(graph.columns), nullptr, &adjacency.handle));
  check_petsc(MatPartitioningCreate(PETSC_COMM_WORLD, &partitioner.handle));
  check_petsc(MatPartitioningSetAdjacency(partitioner, adjacency));
#if defined(PETSC_HAVE_PTSCOTCH) && !defined(PETSC_HAVE_PARMETIS)
  check_petsc(MatPartitioningSetType(partitioner, MATPARTITIONINGPTSCOTCH));  // PETSc would prefer the serial Chaco
#endif
  check_petsc(MatPartitioningSetFromOptions(partitioner));
  PetscBool scotch = PETSC_FALSE;
  check_petsc(
      PetscObjectTypeCompare(reinterpret_cast<PetscObject>(partitioner.handle), MATPARTITIONINGPTSCOTCH, &scotch));
  // Process 0 gets less, since it also gathers the fields. PETSc hands PT-Scotch only the whole part of a weight.
  PetscReal* weights = nullptr;
  check_petsc(PetscMalloc1(count, &weights));
  for (int rank = 0; rank < count; ++rank)
    weights[rank] = (rank == 0 ? 4.0 : 5.0) / (scotch == PETSC_TRUE ? 1 : 5 * count - 1);
  check_petsc(MatPartitioningSetPartitionWeights(partitioner, weights));
  check_petsc(MatPartitioningApply(partitioner, &own.handle));
  check_petsc(ISAllGather(own, &all.handle));
  const PetscInt* parts = nullptr;
  check_petsc(ISGetIndices(all, &parts));
  std::copy_n(parts, cells, owners.begin());
  check_petsc(ISRestoreIndices(all, &parts));

  std::vector<bool> served(count);
  for (const int owner : owners) served[owner] = true;
  require(std::count(served.begin(), served.end(), false) == 0,
          "the partitioner left a process without cells; use fewer");
  return owners;
}

}  // namespace meniscus::detail
