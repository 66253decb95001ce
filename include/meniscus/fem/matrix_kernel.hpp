/// @file
/// The derivative of a form on one batch of cells. A bilinear form is its own derivative, so it takes the same path.
#pragma once

#include <meniscus/fem/graph.hpp>
#include <meniscus/fem/sweep.hpp>

namespace meniscus::detail {

/// Where the entries for the test functions of one space and the unknowns of another go. Component a of the row node
/// n and component b of its k-th neighbour are at values[base(n) + a · row_stride(n) + k · node_stride + b].
template <class Real>
struct Destination {
  Real* values = nullptr;
  const int* row_starts = nullptr;  // by row node, times start_stride
  int start_stride = 1, scale = 1;  // base(n) = scale · row_starts[n · start_stride] + skips[n]
  const int* skips = nullptr;       // may be null
  int row_stride = 0;               // if zero, the length of the row
  int node_stride = 1;
  bool plain = false;  // whether entry e of the graph starts at values[e · node_stride]
};

template <class Rows, class Columns>
struct LocalMatrix {
  static constexpr int size = Local<Columns>::node_count * Columns::components;
  std::array<Local<Rows>, size> columns;

  /// Scalar P1 forms are so cheap that finding the entries would take most of their time.
  template <class Real>
  MENISCUS_INLINE void scatter_entries(const auto& graph, const Group& group, NodeRange owned,
                                       const Destination<Real>& to) const {
    const NodeRange range{graph.pattern->starts[owned.begin], graph.pattern->starts[owned.end]};
    const auto* all = graph.entries.data();
    for (int lane = 0, count = group.count; lane < count; ++lane) {
      const auto& entries = all[group.slots[lane]];
      MENISCUS_UNROLL
      for (int i = 0; i < size; ++i) {
        if (!range.holds(entries[i][0])) continue;
        MENISCUS_UNROLL
        for (int j = 0; j < size; ++j)
          to.values[Index{to.node_stride} * entries[i][j]] += columns[j].nodes[i].raw[lane];
      }
    }
  }

  template <class Real>
  MENISCUS_KERNEL void scatter(const Rows& rows, const GraphOf<Rows, Columns>& graph,
                               const Batch<Rows::dimension>& batch, NodeRange owned, const Destination<Real> to) {
    for (auto& column : columns) column.collect(batch);
    constexpr int width = Columns::components;
    if constexpr (GraphOf<Rows, Columns>::linear && Rows::components * width == 1) {
      if (to.plain) {
        return scatter_entries(graph, batch, owned, to);
      }
    }
    for (int lane = 0; lane < batch.count; ++lane) {
      for (int i = 0; i < Local<Rows>::node_count; ++i) {
        const int node = rows.numbering().of_batch[batch.index][i][lane];
        if (!owned.holds(node)) continue;
        const int* start = to.row_starts + Index{node} * to.start_stride;
        const Index stride = to.row_stride != 0 ? to.row_stride : start[1] - start[0];
        Real* row = to.values + Index{to.scale} * start[0] + (to.skips != nullptr ? to.skips[node] : 0);
        MENISCUS_UNROLL
        for (int j = 0; j < Local<Columns>::node_count; ++j) {
          Real* block = row + Index{to.node_stride} * graph.places[batch.slots[lane]][i][j];
          MENISCUS_UNROLL
          for (int k = 0; k < Rows::components * width; ++k) {
            const int a = k / width, b = k % width;
            block[a * stride + b] += Local<Rows>::component(columns[j * width + b].nodes[i], a).raw[lane];
          }
        }
      }
    }
  }
};

template <std::size_t Column, class Active, class Real, class M, class Integral, class PartIndices, class FieldIndices>
struct MatrixKernel;

template <std::size_t Column, class Active, class Real, class M, class Integral, std::size_t... P, std::size_t... C>
struct MatrixKernel<Column, Active, Real, M, Integral, std::index_sequence<P...>, std::index_sequence<C...>> {
  static constexpr int dim = M::dimension;
  template <std::size_t I>
  using Part = typename M::template Part<I>;
  using Trial = Part<Column>;
  using Basis = Local<Space<dim, Trial::degree, 1, typename Trial::Element>>;
  static constexpr int node_count = Basis::node_count, width = Trial::components;

  const M& space;
  const Integral& integral;
  const Sweep<dim>& sweep;
  const double* unknowns;
  std::array<Destination<Real>, M::count> destinations;
  Tuple<const GraphOf<Part<P>, Trial>*...> graphs;

  template <std::size_t I, class Value, class Slope>
  static MENISCUS_INLINE auto seeded(const Value& value, [[maybe_unused]] const Slope& slope) {
    if constexpr (I == Column) {
      return with_slope(value, slope);
    } else {
      return value;
    }
  }

  /// One basis function times the unit vector of one component.
  static MENISCUS_INLINE typename Local<Trial>::AtPoint trial(const Pack& value, const Vec<Pack, dim>& gradient,
                                                              [[maybe_unused]] int component) {
    if constexpr (width == 1) {
      return {value, gradient};
    } else {
      Point<dim> unit;
      MENISCUS_UNROLL
      for (int i = 0; i < dim; ++i) unit[i] = i == component ? 1 : 0;
      return {value * unit, outer(unit, gradient), 0.0};
    }
  }

  /// The rows of one part, if the form has any that depend on these unknowns.
  template <std::size_t I, class F>
  struct Rows {
    using Sums = TestSums<I, Part<I>, true, F>;
    static constexpr bool used = Active::holds(I) && Sums::used;
    std::conditional_t<used, LocalMatrix<Part<I>, Trial>, Absent> local{};

    void start([[maybe_unused]] const Batch<dim>& batch) {
      if constexpr (used && OnOwnElement<Part<I>>) {
        for (auto& column : local.columns) column.cells = &batch;
      }
    }
    MENISCUS_INLINE void add([[maybe_unused]] int column, [[maybe_unused]] const auto&... arguments) {
      if constexpr (used) Sums::add_to(local.columns[column], arguments...);
    }
    MENISCUS_INLINE void scatter([[maybe_unused]] const MatrixKernel& kernel, [[maybe_unused]] const Batch<dim>& batch,
                                 [[maybe_unused]] Share share) {
      if constexpr (used) {
        const auto& part = kernel.space.template part<I>();
        local.scatter(part, *get<I>(kernel.graphs), batch, share.nodes(part), kernel.destinations[I]);
      }
    }
  };

  MENISCUS_KERNEL void operator()(const Batch<dim>& batch, Share share) const {
    constexpr bool on_boundary = Integral::on_boundary;
    const Tuple<Local<Part<P>>...> u{
        {Local<Part<P>>::gather(space.template part<P>(), unknowns + space.offset(P), batch)}...};
    const auto fields = gather_all<C...>(integral, batch);
    const auto basis = Basis::basis(batch);
    const auto integrand_at = [&](const TabulatedPoint<dim>& point, const auto& place) {
      return [&, values = tuple_of(get<P>(u).at(point, place.inverse_radius)...),
              known = tuple_of(get<C>(fields).at(point, place.inverse_radius)...)](const auto& slope) {
        return factors_at<true>(integral.integrand, bundle(seeded<P>(get<P>(values), slope)...),
                                test_functions<M, P...>(place.inverse_radius), place.at, get<C>(known)...);
      };
    };
    using F = decltype(integrand_at({}, sweep.template place<on_boundary>(batch, {}))(trial({}, {}, 0)));
    Tuple<Rows<P, F>...> rows{};
    if constexpr ((OnOwnElement<Part<P>> || ...)) (get<P>(rows).start(batch), ...);
    for (const auto& point : sweep.points(batch)) {
      const auto place = sweep.template place<on_boundary>(batch, point);
      const auto integrand = integrand_at(point, place);
      for (int node = 0; node < node_count; ++node) {
        constexpr bool linear = std::same_as<typename Trial::Element, Lagrange<dim, 1>>;
        const Vec<Pack, dim> gradient = linear ? batch.gradients[node] : basis[node].gradient_at(point);
        double value = 0;
        if constexpr (OnOwnElement<Trial>) {
          value = basis[node].value_at(point);
        } else {
          value = point.template basis<Trial::degree>(node);
        }
        for (int c = 0; c < width; ++c) {
          const F factors = integrand(trial(value, gradient, c));
          (get<P>(rows).add(node * width + c, point, place.weight, factors), ...);
        }
      }
    }
    (get<P>(rows).scatter(*this, batch, share), ...);
  }
};

/// Adds the Jacobian of the equations of the Active parts by the unknowns of the Columns.
/// destination(row part, column part) says where to.
template <class Active, class Columns, class Real, class M, class F, class Where>
void add_jacobian(const M& space, const F& form, const double* unknowns, const Where& destination) {
  const auto add = [&]<std::size_t Column, class Integral, std::size_t... P>(
      const Integral& integral, std::integral_constant<std::size_t, Column>, std::index_sequence<P...> parts) {
    const Sweep<M::dimension> sweep(space.mesh(), integral, highest_degree<M>());
    const auto& trial = space.template part<Column>();
    using Kernel = MatrixKernel<Column, Active, Real, M, Integral, decltype(parts),
                                std::make_index_sequence<Integral::field_count>>;
    sweep.assemble(Kernel{space,
                          integral,
                          sweep,
                          unknowns,
                          {(Active::holds(P) ? destination(P, Column) : Destination<Real>{})...},
                          {{Active::holds(P) ? &graph_of(space.template part<P>(), trial) : nullptr}...}});
  };
  for_integrals(form, [&](const auto& integral) {
    for_constants<Columns::last - Columns::first>([&]<std::size_t I>(std::integral_constant<std::size_t, I>) {
      add(integral, std::integral_constant<std::size_t, Columns::first + I>{}, std::make_index_sequence<M::count>{});
    });
  });
}

}  // namespace meniscus::detail
