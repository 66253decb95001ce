/// @file
/// PETSc's partitioner: ParMETIS or PT-Scotch where it has one, or the one that -mat_partitioning_type names.
#pragma once

#include <petscmat.h>

#include <meniscus/linalg/pattern.hpp>
#include <meniscus/parallel/petsc.hpp>

namespace meniscus::detail {

/// See Communicator::partition().
inline std::vector<int> partition_by_petsc(const Pattern& graph, int vertex_count,
                                           const std::vector<int>& vertex_weights,
                                           const std::vector<int>& edge_weights) {
  // PETSc frees these.
  const auto handed_over = [](const std::vector<int>& list) {
    PetscInt* copy = nullptr;
    check_petsc(PetscMalloc1(list.size() + 1, &copy));
    std::copy(list.begin(), list.end(), copy);
    return copy;
  };
  Owned<::Mat, MatDestroy> adjacency;
  Owned<MatPartitioning, MatPartitioningDestroy> partitioner;
  Owned<IS, ISDestroy> own;
  check_petsc(MatCreateMPIAdj(PETSC_COMM_WORLD, graph.rows(), vertex_count, handed_over(graph.starts),
                              handed_over(graph.columns), handed_over(edge_weights), &adjacency.handle));
  check_petsc(MatPartitioningCreate(PETSC_COMM_WORLD, &partitioner.handle));
  check_petsc(MatPartitioningSetAdjacency(partitioner, adjacency));
#if defined(PETSC_HAVE_PTSCOTCH) && !defined(PETSC_HAVE_PARMETIS)
  check_petsc(MatPartitioningSetType(partitioner, MATPARTITIONINGPTSCOTCH));  // PETSc would prefer the serial Chaco
#endif
  check_petsc(MatPartitioningSetUseEdgeWeights(partitioner, PETSC_TRUE));
  check_petsc(MatPartitioningSetVertexWeights(partitioner, handed_over(vertex_weights)));
  check_petsc(MatPartitioningSetFromOptions(partitioner));
  check_petsc(MatPartitioningApply(partitioner, &own.handle));
  const PetscInt* parts = nullptr;
  check_petsc(ISGetIndices(own, &parts));
  std::vector<int> owners(parts, parts + graph.rows());
  check_petsc(ISRestoreIndices(own, &parts));
  return owners;
}

}  // namespace meniscus::detail
