/// @file
/// Local for any FiniteElement: plain sums over its basis.
#pragma once

#include <meniscus/fem/local.hpp>

namespace meniscus::detail {

/// The basis of an element at a point, with its derivatives along the edges from vertex 0.
template <class E>
struct Shapes {
  static constexpr int dim = E::dimension;
  std::array<double, dim + 1> place{};  // all zero is no point of the cell
  std::array<double, node_count_of<E>> values{};
  std::array<Point<dim>, node_count_of<E>> slopes{};

  /// A kernel asks for one point many times in a row, so each thread keeps its last answer.
  [[gnu::noinline]] static const Shapes& at(const TabulatedPoint<dim>& point) {
    static thread_local Shapes last;
    if (last.place != point.linear) last.evaluate(point.linear);
    return last;
  }

  [[nodiscard]] MENISCUS_INLINE Vec<Pack, dim> gradient(int node, const Batch<dim>& batch) const {
    Vec<Pack, dim> sum = slopes[node][0] * batch.gradients[1];
    MENISCUS_UNROLL
    for (int k = 1; k < dim; ++k) sum += slopes[node][k] * batch.gradients[k + 1];
    return sum;
  }

 private:
  void evaluate(const std::array<double, dim + 1>& lambda) {
    for (int k = 0; k < dim; ++k) {
      std::array<Dual<double>, dim + 1> varying;
      std::copy(lambda.begin(), lambda.end(), varying.begin());
      varying[0].slope = -1;
      varying[k + 1].slope = 1;
      for (int node = 0; const auto& function : E::values(varying)) {
        values[node] = function.value;
        slopes[node++][k] = function.slope;
      }
    }
    place = lambda;
  }
};

template <class S>
concept OnOwnElement = !is_lagrange<typename S::Element>;

/// It holds only the nodes, and needs its batch also as a sum: set `cells` before the first add().
template <OnOwnElement S>
struct Local<S> {
  using Element = typename S::Element;
  using Linear = Local<Space<S::dimension, 1, S::components>>;
  static constexpr int dim = S::dimension, components = S::components, node_count = node_count_of<Element>;
  using Value = typename Linear::Value;
  using Gradient = typename Linear::Gradient;
  using AtPoint = typename Linear::AtPoint;

  std::array<Value, node_count> nodes;
  const Batch<dim>* cells;

  template <class V>
  static MENISCUS_INLINE auto& component(V& value, int c) {
    return Linear::component(value, c);
  }

  static MENISCUS_INLINE Local gather(const S& space, const double* values, const Batch<dim>& batch) {
    Local local;
    local.cells = &batch;
    const auto& global = space.numbering().of_batch[batch.index];
    for (int i = 0; i < node_count; ++i) {
      for (int c = 0; c < components; ++c) {
        component(local.nodes[i], c).raw =
            gather_lanes<components>(values + c, global[i].data(), std::make_index_sequence<lanes>{});
      }
    }
    return local;
  }

  struct BasisFunction {
    int node;
    const Batch<dim>* cells;

    [[nodiscard]] MENISCUS_INLINE double value_at(const TabulatedPoint<dim>& point) const {
      return Shapes<Element>::at(point).values[node];
    }
    [[nodiscard]] MENISCUS_INLINE Vec<Pack, dim> gradient_at(const TabulatedPoint<dim>& point) const {
      return Shapes<Element>::at(point).gradient(node, *cells);
    }
  };

  static std::array<BasisFunction, node_count> basis(const Batch<dim>& batch) {
    std::array<BasisFunction, node_count> functions{};
    for (int node = 0; node < node_count; ++node) functions[node] = {node, &batch};
    return functions;
  }

  [[nodiscard]] MENISCUS_INLINE AtPoint at(const TabulatedPoint<dim>& point, const Pack& inverse_radius) const {
    const auto& shapes = Shapes<Element>::at(point);
    Value value{};
    Gradient gradient{};
    for (int i = 0; i < node_count; ++i) {
      value += shapes.values[i] * nodes[i];
      gradient += Linear::times(nodes[i], shapes.gradient(i, *cells));
    }
    if constexpr (components == 1) {
      return {value, gradient};
    } else {
      return {value, gradient, inverse_radius};
    }
  }

  /// The transpose of at().
  template <class ValueFactor, class GradientFactor>
  MENISCUS_INLINE void add(const TabulatedPoint<dim>& point, const Pack& weight, const ValueFactor& of_value,
                           const GradientFactor& of_gradient) {
    [[maybe_unused]] const auto& shapes = Shapes<Element>::at(point);
    if constexpr (!std::same_as<ValueFactor, Absent>) {
      const Value weighted = weight * of_value;
      for (int i = 0; i < node_count; ++i) nodes[i] += shapes.values[i] * weighted;
    }
    if constexpr (!std::same_as<GradientFactor, Absent>) {
      const Gradient weighted = weight * of_gradient;
      for (int i = 0; i < node_count; ++i) nodes[i] += Linear::contract(weighted, shapes.gradient(i, *cells));
    }
  }

  /// add() has left nothing to do.
  void collect(const Batch<dim>& /*batch*/) {}

  /// Adds the sums to a global vector.
  void scatter(const S& space, const Batch<dim>& batch, NodeRange owned, double* values) const {
    const auto& global = space.numbering().of_batch[batch.index];
    for (int lane = 0; lane < batch.count; ++lane) {
      for (int i = 0; i < node_count; ++i) {
        const Index node = global[i][lane];
        if (!owned.holds(node)) continue;
        for (int c = 0; c < components; ++c) values[components * node + c] += component(nodes[i], c).raw[lane];
      }
    }
  }
};

}  // namespace meniscus::detail
