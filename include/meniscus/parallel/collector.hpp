/// @file
/// The way of a field between the parts of a mesh and the whole mesh on process 0.
#pragma once

#include <meniscus/fem/field.hpp>
#include <meniscus/fem/node_halo.hpp>
#include <meniscus/parallel/petsc.hpp>
#include <numeric>

namespace meniscus::detail {

/// All processes make each call. The whole field is null on all but the first.
template <int Dim, int Degree, int Components>
class Collector {
 public:
  using Values = Field<Dim, Degree, Components>;

  Collector(const Mesh<Dim>& whole, const Mesh<Dim>& part) : counts_(rank_count()), starts_(rank_count() + 1) {
    const std::vector<long> uses = first_uses<Dim, Degree>(part);
    const int count = uses.size();
    MPI_Gather(&count, 1, MPI_INT, counts_.data(), 1, MPI_INT, 0, PETSC_COMM_WORLD);
    std::partial_sum(counts_.begin(), counts_.end(), starts_.begin() + 1);
    std::vector<long> all(starts_.back());
    MPI_Gatherv(uses.data(), count, MPI_LONG, all.data(), counts_.data(), starts_.data(), MPI_LONG, 0,
                PETSC_COMM_WORLD);
    for (auto* list : {&counts_, &starts_}) {
      for (int& entry : *list) entry *= Components;
    }
    if (own_rank() != 0) return;
    const Space<Dim, Degree, Components> space(whole);
    constexpr int per_cell = Lagrange<Dim, Degree>::node_count;
    for (const long use : all) nodes_.push_back(space.node(use / per_cell, use % per_cell));
  }

  void gather(const Values& part, Values* whole) const {
    std::vector<double> all(starts_.back());
    MPI_Gatherv(part.values.data(), part.values.size(), MPI_DOUBLE, all.data(), counts_.data(), starts_.data(),
                MPI_DOUBLE, 0, PETSC_COMM_WORLD);
    for (std::size_t k = 0; k < all.size(); ++k) whole->values[place(k)] = all[k];
  }

  void scatter(const Values* whole, Values& part) const {
    std::vector<double> all(starts_.back());
    for (std::size_t k = 0; k < all.size(); ++k) all[k] = whole->values[place(k)];
    MPI_Scatterv(all.data(), counts_.data(), starts_.data(), MPI_DOUBLE, part.values.data(), part.values.size(),
                 MPI_DOUBLE, 0, PETSC_COMM_WORLD);
  }

 private:
  [[nodiscard]] Index place(std::size_t k) const { return Index{Components} * nodes_[k / Components] + k % Components; }

  std::vector<int> counts_, starts_, nodes_;
};

}  // namespace meniscus::detail
