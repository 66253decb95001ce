/// @file
/// A function on one batch of cells: its values at quadrature points, and the transposed way back.
///
/// The gradient of a P2 function is linear. So it is worked out once for each vertex and then interpolated, which
/// takes a third of the operations that summing over the basis would.
#pragma once

#include <meniscus/core/threads.hpp>
#include <meniscus/fem/quadrature.hpp>
#include <meniscus/fem/space.hpp>
#include <meniscus/fem/test_function.hpp>
#include <mutex>

namespace meniscus::detail {

/// A quadrature point in the coordinates of the cell, with the bases there.
template <int Dim>
struct TabulatedPoint {
  std::array<double, Dim + 1> linear;
  std::array<double, Lagrange<Dim, 2>::node_count> quadratic;
  double weight;

  template <int Degree>
  [[nodiscard]] MENISCUS_INLINE double basis(int node) const {
    return Degree == 1 ? linear.data()[node] : quadratic.data()[node];
  }
};

/// The rule for the cell, and then the one for each of its sides.
template <int Dim>
using TabulatedRules = std::array<std::vector<TabulatedPoint<Dim>>, Dim + 2>;

/// Adds a point of a rule for cells, or one of a rule for facets to each side.
template <int Dim>
void tabulate(TabulatedRules<Dim>& rules, bool on_facet, const double* barycentric, double weight) {
  for (int side = on_facet ? 0 : -1; side <= (on_facet ? Dim : -1); ++side) {
    std::array<double, Dim + 1> lambda{};
    for (int i = 0, given = 0; i <= Dim; ++i) lambda[i] = i == side ? 0 : barycentric[given++];
    rules[side + 1].push_back({lambda, Lagrange<Dim, 2>::values(lambda), weight});
  }
}

template <int Dim>
const TabulatedRules<Dim>& tabulated_rules(int degree) {
  static std::map<int, TabulatedRules<Dim>> known;
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  if (const auto found = known.find(degree); found != known.end()) return found->second;
  TabulatedRules<Dim> rules;
  for (const auto& [lambda, weight] : quadrature_rule<Dim>(degree)) tabulate<Dim>(rules, false, lambda.data(), weight);
  for (const auto& [lambda, weight] : quadrature_rule<Dim - 1>(degree))
    tabulate<Dim>(rules, true, lambda.data(), weight);
  return known[degree] = std::move(rules);
}

/// The node between vertices a and b.
template <int Dim>
constexpr int edge_node(int a, int b) {
  constexpr Vec<Vec<int, 4>, 4> edges{{{0, 0, 2, 3}, {0, 0, 1, 4}, {2, 1, 0, 5}, {3, 4, 5, 0}}};
  return Dim + 1 + edges[a][b];
}

/// Out of line, which halves the size of a kernel, and `pure`, so that it is dropped for a field that is not used.
template <int Stride, std::size_t... Lane>
[[gnu::pure, gnu::noinline]] RawPack gather_lanes(const double* values, const int* nodes,
                                                  std::index_sequence<Lane...> /*all*/) noexcept {
  return RawPack{values[Index{Stride} * nodes[Lane]]...};
}

/// The nodes that a thread may write to.
struct NodeRange {
  int begin, end;
  [[nodiscard]] bool holds(int node) const {
    return static_cast<unsigned>(node - begin) < static_cast<unsigned>(end - begin);
  }
};

/// Read as a function, it holds the values at the nodes and the gradients at the vertices. Read as a sum over
/// quadrature points, it holds the factors of the same quantities of the test function.
template <class S>
struct Local {
  static constexpr int dim = S::dimension, components = S::components, node_count = S::Element::node_count;
  static constexpr int gradient_count = S::degree == 1 ? 1 : dim + 1;
  using Value = std::conditional_t<components == 1, Pack, Vec<Pack, dim>>;
  using Gradient = Vec<Value, dim>;
  using AtPoint = std::conditional_t<components == 1, ScalarValue<Pack, dim>, VectorValue<Pack, dim>>;

  Vec<Value, node_count> nodes;
  Vec<Gradient, gradient_count> gradients;

  template <class V>
  static MENISCUS_INLINE auto& component(V& value, [[maybe_unused]] int c) {
    if constexpr (components == 1) {
      return value;
    } else {
      return value[c];
    }
  }

  static MENISCUS_INLINE Local gather(const S& space, const double* values, const Batch<dim>& batch) {
    Local local;
    const auto* global = space.numbering().of_batch.data()[batch.index].data();
    MENISCUS_UNROLL
    for (int k = 0; k < node_count * components; ++k) {
      const int i = k / components, c = k % components;
      component(local.nodes[i], c).raw =
          gather_lanes<components>(values + c, global[i].data(), std::make_index_sequence<lanes>{});
    }
    local.differentiate(batch);
    return local;
  }

  [[gnu::pure]] MENISCUS_KERNEL static std::array<Local, node_count> basis(const Batch<dim>& batch) noexcept {
    std::array<Local, node_count> functions;
    for (int j = 0; j < node_count; ++j) {
      for (int i = 0; i < node_count; ++i) functions[j].nodes[i] = i == j ? 1.0 : 0.0;
      functions[j].differentiate(batch);
    }
    return functions;
  }

  /// At vertex k, ∇u = Σᵢ cᵢ ∇λᵢ with cᵢ = 4 u_ki − uᵢ − 3 u_k for P2 and uᵢ − u_k for P1, over i ≠ k.
  MENISCUS_INLINE void differentiate(const Batch<dim>& batch) {
    MENISCUS_UNROLL
    for (int pair = 0; pair < gradient_count * dim; ++pair) {
      const int k = pair / dim, i = (k + 1 + pair % dim) % (dim + 1);
      Value c = nodes[i] - nodes[k];
      if constexpr (S::degree == 2) c = 4.0 * nodes[edge_node<dim>(k, i)] - nodes[i] - 3.0 * nodes[k];
      const Gradient term = times(c, batch.gradients[i]);
      gradients[k] = pair % dim == 0 ? term : gradients[k] + term;
    }
  }

  /// The transpose of differentiate().
  MENISCUS_INLINE void collect(const Batch<dim>& batch) {
    MENISCUS_UNROLL
    for (int pair = 0; pair < gradient_count * dim; ++pair) {
      const int k = pair / dim, i = (k + 1 + pair % dim) % (dim + 1);
      const Value c = contract(gradients[k], batch.gradients[i]);
      if constexpr (S::degree == 2) nodes[edge_node<dim>(k, i)] += 4.0 * c;
      nodes[i] += (S::degree == 2 ? -1.0 : 1.0) * c;
      nodes[k] += (S::degree == 2 ? -3.0 : -1.0) * c;
    }
  }

  [[nodiscard]] MENISCUS_INLINE Gradient gradient_at(const TabulatedPoint<dim>& point) const {
    if constexpr (S::degree == 1) return gradients[0];
    Gradient gradient = point.linear[0] * gradients[0];
    MENISCUS_UNROLL
    for (int k = 1; k < gradient_count; ++k) gradient += point.linear[k] * gradients[k];
    return gradient;
  }

  [[nodiscard]] MENISCUS_INLINE AtPoint at(const TabulatedPoint<dim>& point, const Pack& inverse_radius) const {
    Value value = point.template basis<S::degree>(0) * nodes[0];
    MENISCUS_UNROLL
    for (int i = 1; i < node_count; ++i) value += point.template basis<S::degree>(i) * nodes[i];
    if constexpr (components == 1) {
      return {value, gradient_at(point)};
    } else {
      return {value, gradient_at(point), inverse_radius};
    }
  }

  /// The transpose of at().
  template <class ValueFactor, class GradientFactor>
  MENISCUS_INLINE void add(const TabulatedPoint<dim>& point, const Pack& weight, const ValueFactor& of_value,
                           const GradientFactor& of_gradient) {
    if constexpr (!std::same_as<ValueFactor, Absent>) {
      const Value weighted = weight * of_value;
      MENISCUS_UNROLL
      for (int i = 0; i < node_count; ++i) nodes[i] += point.template basis<S::degree>(i) * weighted;
    }
    if constexpr (!std::same_as<GradientFactor, Absent>) {
      const Gradient weighted = weight * of_gradient;
      MENISCUS_UNROLL
      for (int k = 0; k < gradient_count; ++k) gradients[k] += (S::degree == 1 ? 1.0 : point.linear[k]) * weighted;
    }
  }

  /// Adds the sums to a global vector.
  MENISCUS_KERNEL void scatter(const S& space, const Batch<dim>& batch, NodeRange owned, double* values) const {
    Local sums = *this;
    sums.collect(batch);
    const auto& global = space.numbering().of_batch[batch.index];
    for (int lane = 0; lane < batch.count; ++lane) {
      MENISCUS_UNROLL
      for (int i = 0; i < node_count; ++i) {
        const Index node = global[i][lane];
        if (!owned.holds(node)) continue;
        MENISCUS_UNROLL
        for (int c = 0; c < components; ++c) values[components * node + c] += component(sums.nodes[i], c).raw[lane];
      }
    }
  }

  static MENISCUS_INLINE Gradient times(const Value& value, const Vec<Pack, dim>& direction) {
    if constexpr (components == 1) {
      return value * direction;
    } else {
      return outer(value, direction);
    }
  }
  static MENISCUS_INLINE Value contract(const Gradient& gradient, const Vec<Pack, dim>& direction) {
    if constexpr (components == 1) {
      return dot(gradient, direction);
    } else {
      return gradient * direction;
    }
  }
};

}  // namespace meniscus::detail
