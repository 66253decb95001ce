/// @file
/// What all assembly loops share: the walk over batches and threads, and the arguments of an integrand.
#pragma once

#include <meniscus/fem/element_local.hpp>
#include <meniscus/fem/form.hpp>
#include <meniscus/fem/mixed.hpp>

namespace meniscus::detail {

/// The batches of cells that one thread answers for. It owns the nodes that they touch first, also visits the later
/// batches that touch those nodes, and writes to no others. So no two threads write to one place, and every sum runs
/// in the same order on any number of threads.
struct Share {
  Index begin, end;

  template <class S>
  [[nodiscard]] NodeRange nodes(const S& space) const {
    return {space.numbering().first_of_batch[begin], space.numbering().first_of_batch[end]};
  }
};

/// Of the parts of a mixed space.
template <class M, std::size_t First = 0>
constexpr int highest_degree() {
  if constexpr (First == M::count) {
    return 0;
  } else {
    return std::max(M::template Part<First>::degree, highest_degree<M, First + 1>());
  }
}

/// The domain and the quadrature rule of one integral.
template <int Dim>
class Sweep {
 public:
  template <class Integral>
  Sweep(const Mesh<Dim>& mesh, const Integral& integral, int element_degree = 0)
      : Sweep(mesh, Integral::on_boundary, integral.boundaries, integral.degree_for(element_degree),
              integral.rule.get()) {
    const auto fits = [&](const auto&... field) {
      return ((field.mesh() == mesh && field.values.size() == field.space().size()) && ...);
    };
    require(std::apply(fits, integral.fields), "a field of this form lies on another mesh, or has the wrong size");
  }

  [[gnu::noinline]] void assemble(FunctionRef<void(const Batch<Dim>&, Share)> kernel) const {
    const Index size = batches_.cells.size();
    if (on_boundary_) return for_facets([&](const Batch<Dim>& batch) { kernel(batch, {0, size}); });
    for_ranges(size, 512 / lanes, [&](Index begin, Index end) {
      for (Index i = begin; i < size; ++i) {
        if (i < end) prefetch(&batches_.cells[i], 2 * sizeof(Batch<Dim>), Batch<Dim>::hot_lines);
        if (i < end || batches_.cells[i].earliest < end) kernel(batches_.cells[i], {begin, end});
      }
    });
  }

  template <class Sum>
  [[nodiscard]] Sum sum(FunctionRef<void(const Batch<Dim>&, Sum&)> kernel) const {
    const CommunicatorScope scope(communicator_);
    Sum total{};
    if (on_boundary_) return for_facets([&](const Batch<Dim>& batch) { kernel(batch, total); }), sum_over_ranks(total);
    return global_sum(batches_.cells.size(), 256 / lanes, [&](Index begin, Index end) {
      Sum part{};
      for (Index i = begin; i < end; ++i) kernel(batches_.cells[i], part);
      return part;
    });
  }

  [[nodiscard]] const std::vector<TabulatedPoint<Dim>>& points(const Batch<Dim>& batch) const {
    return rules_[batch.side + 1];
  }

  template <class At>
  struct Place {
    At at;
    Pack weight, inverse_radius;
  };

  template <bool OnBoundary>
  [[nodiscard]] MENISCUS_INLINE auto place(const Batch<Dim>& batch, const TabulatedPoint<Dim>& point) const {
    Vec<Pack, Dim> x = point.linear[0] * batch.corners[0];
    MENISCUS_UNROLL
    for (int i = 1; i <= Dim; ++i) x += point.linear[i] * batch.corners[i];
    Pack weight = point.weight * batch.measure, inverse_radius = 0.0;
    if (Dim == 2 && axisymmetric_) {
      weight *= 2 * std::numbers::pi * x[0];
      inverse_radius = 1.0 / x[0];
    }
    const int number = &point - points(batch).data();
    if constexpr (OnBoundary) {
      const Vec<Pack, Dim>& inward = batch.gradients[batch.side];
      const int index = &batch - batches_.facets.data();
      const BoundaryPoint<Dim> at{x,      -inward / norm(inward),   batch.cell_size, batch.boundary, index,
                                  number, int(points(batch).size())};
      return Place<BoundaryPoint<Dim>>{at, weight, inverse_radius};
    } else {
      return Place<CellPoint<Dim>>{
          {x, batch.cell_size, batch.index, number, int(points(batch).size())}, weight, inverse_radius};
    }
  }

 private:
  [[gnu::noinline]] Sweep(const Mesh<Dim>& mesh, bool on_boundary, const std::vector<std::string>& names, int degree,
                          const OwnRule* rule)
      : batches_(mesh.template cached<Batches<Dim>>()),
        own_rules_(rule != nullptr ? tabulated(*rule, on_boundary) : nullptr),
        rules_(rule != nullptr ? *own_rules_ : tabulated_rules<Dim>(degree)),
        chosen_(chosen_boundaries(mesh, names)),
        communicator_(mesh.communicator()),
        on_boundary_(on_boundary),
        axisymmetric_(mesh.axisymmetric()) {}

  [[gnu::cold]] static std::shared_ptr<const TabulatedRules<Dim>> tabulated(const OwnRule& rule, bool on_boundary) {
    rule.require_fit(Dim, on_boundary);
    auto rules = std::make_shared<TabulatedRules<Dim>>();
    for (const auto& [lambda, weight] : rule.points) tabulate<Dim>(*rules, on_boundary, lambda.data(), weight);
    return rules;
  }

  template <class Body>
  void for_facets(const Body& body) const {
    for (const auto& batch : batches_.facets) {
      if (chosen_[batch.boundary]) body(batch);
    }
  }

  const Batches<Dim>& batches_;
  std::shared_ptr<const TabulatedRules<Dim>> own_rules_;
  const TabulatedRules<Dim>& rules_;
  std::vector<bool> chosen_;
  const Communicator* communicator_;
  bool on_boundary_, axisymmetric_;
};

template <std::size_t... C, class Integral, int Dim>
MENISCUS_INLINE auto gather_all([[maybe_unused]] const Integral& integral, [[maybe_unused]] const Batch<Dim>& batch) {
  using Fields = decltype(integral.fields);
  return Tuple<Local<typename std::tuple_element_t<C, Fields>::SpaceType>...>{
      {Local<typename std::tuple_element_t<C, Fields>::SpaceType>::gather(
          std::get<C>(integral.fields).space(), std::get<C>(integral.fields).values.data(), batch)}...};
}

/// A form on one space gets its functions bare, and one on a mixed space gets tuples.
template <class First, class... Rest>
MENISCUS_INLINE auto bundle(const First& first, const Rest&... rest) {
  if constexpr (sizeof...(Rest) == 0) {
    return first;
  } else {
    return tuple_of(first, rest...);
  }
}

template <std::size_t Part, class S>
MENISCUS_INLINE TestFunction<Part, S::components == 1 ? 0 : 1, S::dimension> test_function(const Pack& inverse_radius) {
  return {{}, inverse_radius};
}

/// The test functions of a mixed space. One that has a `test_order` lists them in that order of its parts.
template <class M, std::size_t... P>
MENISCUS_INLINE auto test_functions(const Pack& inverse_radius) {
  if constexpr (requires { M::test_order; }) {
    return bundle(test_function<M::test_order[P], typename M::template Part<M::test_order[P]>>(inverse_radius)...);
  } else {
    return bundle(test_function<P, typename M::template Part<P>>(inverse_radius)...);
  }
}

/// Joins values with their derivatives.
MENISCUS_INLINE Dual<Pack> with_slope(const Pack& value, const Pack& slope) { return {value, slope}; }
template <class T, int N>
MENISCUS_INLINE auto with_slope(const Vec<T, N>& value, const Vec<T, N>& slope) {
  Vec<decltype(with_slope(value[0], slope[0])), N> result;
  MENISCUS_UNROLL
  for (int i = 0; i < N; ++i) result[i] = with_slope(value[i], slope[i]);
  return result;
}
template <int Dim>
MENISCUS_INLINE ScalarValue<Dual<Pack>, Dim> with_slope(const ScalarValue<Pack, Dim>& u,
                                                        const ScalarValue<Pack, Dim>& slope) {
  return {{u, slope}, with_slope(u.gradient, slope.gradient)};
}
template <int Dim>
MENISCUS_INLINE VectorValue<Dual<Pack>, Dim> with_slope(const VectorValue<Pack, Dim>& v,
                                                        const VectorValue<Pack, Dim>& slope) {
  return {with_slope<Pack, Dim>(v, slope), with_slope(v.gradient, slope.gradient), v.inverse_radius};
}

template <class T>
inline constexpr bool has_slope = std::same_as<T, Dual<Pack>>;
template <class T, int N>
inline constexpr bool has_slope<Vec<T, N>> = has_slope<T>;

/// The derivatives alone. A factor that does not depend on the unknown drops out.
template <class T>
MENISCUS_INLINE auto slope_of([[maybe_unused]] const T& factor) {
  if constexpr (!has_slope<T>) {
    return Absent{};
  } else if constexpr (Scalar<T>) {
    return factor.slope;
  } else {
    constexpr int size = std::extent_v<decltype(factor.entries)>;
    Vec<decltype(slope_of(factor[0])), size> result;
    MENISCUS_UNROLL
    for (int i = 0; i < size; ++i) result[i] = slope_of(factor[i]);
    return result;
  }
}

/// The parts [First, Last) of a mixed space: the unknowns and equations that a loop works on. The others are frozen.
template <std::size_t First, std::size_t Last>
struct Parts {
  static constexpr std::size_t first = First, last = Last;
  static constexpr bool holds(std::size_t part) { return part >= First && part < Last; }
};

/// The sums over the quadrature points for the test functions of one space.
template <std::size_t Part, class S, bool Slopes, class F>
struct TestSums {
  template <std::size_t I>
  static MENISCUS_INLINE auto pick(const F& factors) {
    if constexpr (Slopes) {
      return slope_of(factor<I>(factors));
    } else {
      return factor<I>(factors);
    }
  }
  template <std::size_t I>
  static constexpr bool has = !std::same_as<decltype(pick<I>(std::declval<F>())), Absent>;
  static constexpr bool used = has<2 * Part> || has<2 * Part + 1>;

  Local<S> sums{};

  void start([[maybe_unused]] const Batch<S::dimension>& batch) {
    if constexpr (OnOwnElement<S>) sums.cells = &batch;
  }
  static MENISCUS_INLINE void add_to(Local<S>& local, const TabulatedPoint<S::dimension>& point, const Pack& weight,
                                     const F& factors) {
    local.add(point, weight, pick<2 * Part>(factors), pick<2 * Part + 1>(factors));
  }
  MENISCUS_INLINE void add(const TabulatedPoint<S::dimension>& point, const Pack& weight, const F& factors) {
    add_to(sums, point, weight, factors);
  }
  MENISCUS_INLINE void scatter(const S& space, const Batch<S::dimension>& batch, NodeRange owned,
                               double* values) const {
    Local<S>(sums).scatter(space, batch, owned, values);
  }
};

}  // namespace meniscus::detail
