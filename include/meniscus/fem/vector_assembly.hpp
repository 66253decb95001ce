/// @file
/// Vectors from forms: loads, residuals, and products with a Jacobian that is never stored.
#pragma once

#include <meniscus/fem/sweep.hpp>

namespace meniscus {
namespace detail {

enum class VectorKind { load, residual, jacobian_product };

template <VectorKind Kind, class Active, class M, class Integral, class PartIndices, class FieldIndices>
struct VectorKernel;

template <VectorKind Kind, class Active, class M, class Integral, std::size_t... P, std::size_t... C>
struct VectorKernel<Kind, Active, M, Integral, std::index_sequence<P...>, std::index_sequence<C...>> {
  static constexpr int dim = M::dimension;
  static constexpr bool slopes = Kind == VectorKind::jacobian_product;
  template <std::size_t I>
  using Part = typename M::template Part<I>;

  const M& space;
  const Integral& integral;
  const Sweep<dim>& sweep;
  const double* unknowns;   // all parts
  const double* direction;  // the active parts
  double* result;           // the parts from first_row up to last_row
  std::size_t first_row, last_row;

  template <std::size_t I>
  [[nodiscard]] MENISCUS_INLINE int active_offset() const {
    return space.offset(I) - space.offset(Active::first);
  }

  template <std::size_t I>
  struct Unknown {
    static constexpr bool varies = slopes && Active::holds(I);
    Local<Part<I>> value;
    std::conditional_t<varies, Local<Part<I>>, Absent> slope;

    [[nodiscard]] MENISCUS_INLINE auto at(const TabulatedPoint<dim>& point, const Pack& inverse_radius) const {
      if constexpr (varies) {
        return with_slope(value.at(point, inverse_radius), slope.at(point, inverse_radius));
      } else {
        return value.at(point, inverse_radius);
      }
    }
  };

  template <std::size_t I>
  [[nodiscard]] MENISCUS_INLINE auto unknown([[maybe_unused]] const Batch<dim>& batch) const {
    using L = Local<Part<I>>;
    if constexpr (Kind == VectorKind::load) {
      return Absent{};
    } else if constexpr (Unknown<I>::varies) {
      return Unknown<I>{L::gather(space.template part<I>(), unknowns + space.offset(I), batch),
                        L::gather(space.template part<I>(), direction + active_offset<I>(), batch)};
    } else {
      return Unknown<I>{L::gather(space.template part<I>(), unknowns + space.offset(I), batch), {}};
    }
  }

  template <class U, class Fields, class Place>
  [[nodiscard]] MENISCUS_INLINE auto evaluate([[maybe_unused]] const U& u, [[maybe_unused]] const Fields& fields,
                                              [[maybe_unused]] const TabulatedPoint<dim>& point,
                                              const Place& place) const {
    const Pack& inverse = place.inverse_radius;
    const auto test = test_functions<M, P...>(inverse);
    if constexpr (Kind == VectorKind::load) {
      return factors_at<false>(integral.integrand, test, place.at, get<C>(fields).at(point, inverse)...);
    } else {
      return factors_at<true>(integral.integrand, bundle(get<P>(u).at(point, inverse)...), test, place.at,
                              get<C>(fields).at(point, inverse)...);
    }
  }

  template <std::size_t I, class Sums>
  MENISCUS_INLINE void scatter(Sums& sums, const Batch<dim>& batch, Share share) const {
    if constexpr (Active::holds(I) && Sums::used) {
      const auto& part = space.template part<I>();
      if (I < first_row || I >= last_row) return;
      sums.scatter(part, batch, share.nodes(part), result + (space.offset(I) - space.offset(first_row)));
    }
  }

  MENISCUS_KERNEL void operator()(const Batch<dim>& batch, Share share) const {
    constexpr bool on_boundary = Integral::on_boundary;
    const Tuple<decltype(unknown<P>(batch))...> u{{unknown<P>(batch)}...};
    const auto fields = gather_all<C...>(integral, batch);
    using F = decltype(evaluate(u, fields, {}, sweep.template place<on_boundary>(batch, {})));
    Tuple<TestSums<P, Part<P>, slopes, F>...> sums{};
    if constexpr ((OnOwnElement<Part<P>> || ...)) (get<P>(sums).start(batch), ...);
    for (const auto& point : sweep.points(batch)) {
      const auto place = sweep.template place<on_boundary>(batch, point);
      const F factors = evaluate(u, fields, point, place);
      (get<P>(sums).add(point, place.weight, factors), ...);
    }
    (scatter<P>(get<P>(sums), batch, share), ...);
  }
};

/// Adds to `result`.
template <VectorKind Kind, class Active, class M, class F>
void add_vector(const M& space, const F& form, const double* unknowns, const double* direction, double* result) {
  for_integrals(form, [&]<class Integral>(const Integral& integral) {
    const Sweep<M::dimension> sweep(space.mesh(), integral, highest_degree<M>());
    // One kernel serves the residuals of all schemes that share a form, which saves compile time.
    using Kept = std::conditional_t<Kind == VectorKind::jacobian_product, Active, Parts<0, M::count>>;
    using Kernel = VectorKernel<Kind, Kept, M, Integral, std::make_index_sequence<M::count>,
                                std::make_index_sequence<Integral::field_count>>;
    sweep.assemble(Kernel{space, integral, sweep, unknowns, direction, result, Active::first, Active::last});
  });
}

template <VectorKind Kind, class M, class F>
Vector new_vector(const M& space, const F& form, const double* unknowns, const double* direction) {
  Vector result = Vector::Zero(space.size());
  add_vector<Kind, Parts<0, M::count>>(space, form, unknowns, direction, result.data());
  return result;
}

}  // namespace detail

/// The vector of a linear form, whose integrands take `(w, at, fields...)`.
template <FunctionSpace S, class F>
Vector assemble_vector(const S& space, const F& form) {
  return detail::new_vector<detail::VectorKind::load>(detail::as_mixed(space), form, nullptr, nullptr);
}

/// The residual of a form whose integrands take `(u, w, at, fields...)` and may be nonlinear in u.
template <FunctionSpace S, class F>
Vector assemble_residual(const S& space, const F& form, const Vector& unknowns) {
  detail::require_size(unknowns, space.size());
  return detail::new_vector<detail::VectorKind::residual>(detail::as_mixed(space), form, unknowns.data(), nullptr);
}

/// The derivative of that residual in a direction, without a matrix.
template <FunctionSpace S, class F>
Vector apply_jacobian(const S& space, const F& form, const Vector& unknowns, const Vector& direction) {
  detail::require_size(unknowns, space.size());
  detail::require_size(direction, space.size());
  return detail::new_vector<detail::VectorKind::jacobian_product>(detail::as_mixed(space), form, unknowns.data(),
                                                                  direction.data());
}

}  // namespace meniscus
