/// @file
/// Sums over a part of a mesh, for measures that must cost little beside a step.
#pragma once

#include <meniscus/fem/integrate.hpp>
#include <meniscus/fem/vector_assembly.hpp>

namespace meniscus::detail {

/// Stands for a field in a form, which would otherwise copy it. The field must outlive the form.
template <class F>
struct Borrowed {
  using SpaceType = typename F::SpaceType;
  const F& field;
  const Vector& values = field.values;

  [[nodiscard]] const SpaceType& space() const { return field.space(); }
  [[nodiscard]] const auto& mesh() const { return field.mesh(); }
};

template <class F>
Borrowed<F> borrowed(const F& field) {
  return {field};
}

/// Like assemble_vector(), but right only at the nodes all of whose batches of cells are `wanted(batch)`.
template <class S, class F, class Wanted>
Vector assemble_where(const S& space, const F& form, const Wanted& wanted) {
  constexpr int dim = S::dimension;
  const auto mixed = as_mixed(space);
  Vector result = Vector::Zero(space.size());
  for_integrals(form, [&]<class Integral>(const Integral& integral) {
    const Sweep<dim> sweep(space.mesh(), integral);
    const VectorKernel<VectorKind::load, Parts<0, 1>, std::remove_const_t<decltype(mixed)>, Integral,
                       std::index_sequence<0>, std::make_index_sequence<Integral::field_count>>
        kernel{mixed, integral, sweep, nullptr, nullptr, result.data(), 0, 1};
    sweep.assemble([&](const Batch<dim>& batch, Share share) {
      if (Integral::on_boundary || wanted(batch)) kernel(batch, share);
    });
  });
  return result;
}

/// Like integrate() for one integral of a Vec over boundaries, but with a result for each of Mesh::boundaries().
template <int N, int Dim, class Integral>
std::vector<Vec<double, N>> integrate_each_boundary(const Mesh<Dim>& mesh, const Form<Integral>& form) {
  std::vector<Vec<double, N>> results(mesh.boundaries().size());
  integrate_one(mesh, std::get<0>(form.integrals), std::make_index_sequence<Integral::field_count>{},
                [&](const Batch<Dim>& batch, const auto& sum) { results[batch.boundary] += to_double(sum); });
  const CommunicatorScope scope(mesh.communicator());
  sum_each_over_ranks(results);
  return results;
}

}  // namespace meniscus::detail
