/// @file
/// Conditions on the values at nodes: Dirichlet data and slip.
#pragma once

#include <meniscus/fem/mixed.hpp>
#include <meniscus/fem/normals.hpp>
#include <meniscus/linalg/sparse.hpp>

namespace meniscus {
namespace detail {

/// The unknowns x of a node satisfy x = free · x + given, where `free` is an orthogonal projector.
struct NodeConstraint {
  int first = 0, size = 0;
  Mat<double, 3> free{};
  Point<3> given{};

  /// Lets the component along `direction` be that of `value`, as far as it is still free.
  void add(const Point<3>& direction, const Point<3>& value) {
    const Point<3> left = free * direction;
    const double length = dot(left, left);
    if (length < 0.01) return;  // within 6° of what is fixed already
    given += dot(value - given, direction) / length * left;
    free = free - outer(left, left) / length;
  }
  void fix(const Point<3>& value) {
    given += free * value;
    free = {};
  }
  void project(double* x) const {
    Point<3> value{};
    std::copy_n(x + first, size, value.entries);
    std::copy_n((free * value).entries, size, x + first);
  }
};

class NodeConstraints {
 public:
  NodeConstraint& at(int first, int size) {
    const auto [place, added] = places_.try_emplace(first, list_.size());
    if (added) {
      list_.push_back({first, size});
      for (int i = 0; i < size; ++i) list_.back().free[i][i] = 1;
    }
    return list_[place->second];
  }
  [[nodiscard]] const std::vector<NodeConstraint>& list() const { return list_; }

  void project(double* x) const {
    for (const auto& node : list_) node.project(x);
  }
  void impose(double* x) const {
    project(x);
    for (const auto& node : list_) {
      for (int i = 0; i < node.size; ++i) x[node.first + i] += node.given[i];
    }
  }

  /// The projector onto the free directions of a vector of this size.
  [[nodiscard]] SparseMatrix projector(int size) const {
    SparseMatrix result(size, size);
    result.reserve(size + 6 * list_.size());
    auto next = places_.begin();
    for (int row = 0; row < size; ++row) {
      result.startVec(row);
      if (next == places_.end() || row < next->first) {
        result.insertBack(row, row) = 1;
        continue;
      }
      const auto& node = list_[next->second];
      for (int j = 0; j < node.size; ++j) result.insertBack(row, node.first + j) = node.free[row - node.first][j];
      if (row == node.first + node.size - 1) ++next;
    }
    result.finalize();
    return result;
  }

 private:
  std::vector<NodeConstraint> list_;
  std::map<int, std::size_t> places_;
};

}  // namespace detail

/// The constraints on a Space or a Mixed space. On a mixed space, the template argument of each call picks the part.
/// Where two constraints meet at a node, the earlier one wins.
template <FunctionSpace S>
class Constraints {
  using Parts = decltype(detail::as_mixed(std::declval<S>()));
  template <std::size_t Part>
  using ValueOf = std::conditional_t<Parts::template Part<Part>::components == 1, double, Point<Parts::dimension>>;

 public:
  /// None yet, except that a vector has no radial component on the axis of an axisymmetric mesh.
  explicit Constraints(const S& space) : space_(detail::as_mixed(space)) {
    detail::for_constants<Parts::count>([&]<std::size_t Part>(std::integral_constant<std::size_t, Part>) {
      if constexpr (Parts::template Part<Part>::components > 1) {
        detail::for_facet_nodes(space_.template part<Part>(), space_.mesh().cover().axis(),
                                [&](int node, const Facet&, int) {
                                  at<Part>(node).add({1, 0, 0}, {});
                                });
      }
    });
  }

  /// Gives the function on these boundaries: a number, a Point, or a function of the Point that returns one.
  /// The default is zero.
  template <std::size_t Part = 0, class Value = ValueOf<Part>>
  Constraints& fix(const BoundaryNames& boundaries, const Value& value = {}) & {
    require_facet_nodes<Part>();
    const auto& part = space_.template part<Part>();
    detail::for_facet_nodes(part, detail::facets_of(part.mesh(), boundaries), [&](int node, const Facet&, int) {
      const Point<3> given = evaluate<ValueOf<Part>>(value, part.position(node));
      detail::require(detail::is_finite(norm(given)), "a boundary value is not finite at {}",
                      detail::coordinates(part.position(node)));
      at<Part>(node).fix(given);
    });
    return *this;
  }

  /// Makes a vector tangential to these boundaries, which may be curved.
  template <std::size_t Part = 0>
  Constraints& slip(const BoundaryNames& boundaries) & {
    static_assert(Parts::template Part<Part>::components > 1, "only a vector can slip");
    require_facet_nodes<Part>();
    const auto& part = space_.template part<Part>();
    for (const auto& [node, normals] : detail::node_normals(part, detail::facets_of(part.mesh(), boundaries))) {
      for (const auto& normal : normals) at<Part>(node).add(resized<3>(normal), {});
    }
    return *this;
  }

  /// Sets a function to zero at the first vertex of the mesh, as a pressure in a closed domain needs. If its element
  /// has no node there, the first node of the first cell stands in.
  template <std::size_t Part = 0>
  Constraints& pin() & {
    const auto& part = space_.template part<Part>();
    constexpr bool at_vertex = detail::has_vertex_nodes<typename Parts::template Part<Part>::Element>();
    at<Part>(at_vertex ? part.node_at_vertex(0) : part.node(0, 0)).fix({});
    return *this;
  }

  /// @cond
  // A chain of calls on a temporary ends in a value, so that a reference to its result does not dangle.
  template <std::size_t Part = 0, class Value = ValueOf<Part>>
  Constraints fix(const BoundaryNames& boundaries, const Value& value = {}) && {
    return std::move(fix<Part>(boundaries, value));
  }
  template <std::size_t Part = 0>
  Constraints slip(const BoundaryNames& boundaries) && {
    return std::move(slip<Part>(boundaries));
  }
  template <std::size_t Part = 0>
  Constraints pin() && {
    return std::move(pin<Part>());
  }
  /// @endcond

  /// The nearest vector that meets the constraints.
  [[nodiscard]] Vector imposed_on(Vector unknowns) const {
    detail::require_size(unknowns, size());
    nodes_.impose(unknowns.data());
    return unknowns;
  }
  /// The orthogonal projector onto the directions that are free.
  [[nodiscard]] SparseMatrix projector() const { return nodes_.projector(size()); }
  /// The number of unknowns of the space.
  [[nodiscard]] int size() const { return space_.size(); }

  /// @cond
  detail::NodeConstraints& nodes() { return nodes_; }
  /// @endcond

 private:
  template <std::size_t Part>
  static void require_facet_nodes() {
    if constexpr (!detail::has_facet_nodes<typename Parts::template Part<Part>::Element>()) {
      throw InputError(
          "this element has no nodes on the boundary to constrain; impose the condition with over_boundary");
    }
  }

  template <std::size_t Part>
  detail::NodeConstraint& at(int node) {
    constexpr int components = Parts::template Part<Part>::components;
    return nodes_.at(space_.offset(Part) + components * node, components);
  }

  template <class Wanted, class Value>
  static Point<3> evaluate(const Value& value, const Point<Parts::dimension>& x) {
    if constexpr (std::invocable<Value, Point<Parts::dimension>>) {
      return evaluate<Wanted>(value(x), x);
    } else {
      static_assert(
          std::is_arithmetic_v<Value> == std::is_arithmetic_v<Wanted>,
          "fix() needs a number for a scalar and a Point for a vector; on a mixed space, fix<I>() picks the part");
      if constexpr (std::is_arithmetic_v<Value>) {
        return {static_cast<double>(value)};
      } else {
        return resized<3>(value);
      }
    }
  }

  Parts space_;
  detail::NodeConstraints nodes_;
};

}  // namespace meniscus
