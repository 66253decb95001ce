/// @file
/// Several spaces as one.
#pragma once

#include <meniscus/fem/field.hpp>
#include <meniscus/linalg/dense_kernels.hpp>
#include <tuple>

namespace meniscus {
namespace detail {

inline void require_size(const Vector& vector, int size) {
  require(vector.size() == size, "this space has {} unknowns, but the vector has {}", size, vector.size());
}

}  // namespace detail

/// The product of spaces on one mesh. Its vector holds the unknowns of the first space, then those of the second, and
/// so on. In a form, take its functions apart with `auto [v, p] = u;`.
template <class... Spaces>
class Mixed {
 public:
  static constexpr std::size_t count = sizeof...(Spaces);             ///< The number of spaces.
  static constexpr int dimension = std::max({Spaces::dimension...});  ///< Of the mesh.
  /// The type of space I.
  template <std::size_t I>
  using Part = std::tuple_element_t<I, std::tuple<Spaces...>>;

  /// The product of these spaces.
  explicit Mixed(const Spaces&... spaces) : spaces_(spaces...) {
    detail::require(((spaces.mesh() == mesh()) && ...), "the parts of a mixed space must lie on the same mesh");
    std::size_t i = 0;
    ((offsets_[i + 1] = offsets_[i] + spaces.size(), ++i), ...);
  }

  /// The mesh.
  [[nodiscard]] const Mesh<dimension>& mesh() const { return part<0>().mesh(); }
  /// Space I.
  template <std::size_t I>
  [[nodiscard]] const Part<I>& part() const {
    return std::get<I>(spaces_);
  }
  /// The number of unknowns.
  [[nodiscard]] int size() const { return offsets_[count]; }
  /// Where the unknowns of a space begin.
  [[nodiscard]] int offset(std::size_t part) const { return offsets_.at(part); }

  /// The fields in a vector of unknowns, as a tuple.
  [[nodiscard]] auto split(const Vector& unknowns) const {
    detail::require_size(unknowns, size());
    return [&]<std::size_t... I>(std::index_sequence<I...>) {
      return std::tuple(Field(part<I>(), Vector(unknowns.segment(offsets_[I], part<I>().size())))...);
    }
    (std::index_sequence_for<Spaces...>{});
  }

  /// The vector of unknowns of these fields.
  [[nodiscard]] Vector join(
      const Field<dimension, Spaces::degree, Spaces::components, typename Spaces::Element>&... fields) const {
    detail::require(((fields.mesh() == mesh()) && ...), "the fields lie on another mesh than the mixed space");
    detail::require((fields.values.size() + ...) == size(), "a field has the wrong number of values");
    Vector unknowns(size());
    std::size_t i = 0;
    (detail::copy_scaled(fields.values.size(), unknowns.data() + offsets_[i++], 1, fields.values.data()), ...);
    return unknowns;
  }

 private:
  std::tuple<Spaces...> spaces_;
  std::array<int, count + 1> offsets_{};
};

namespace detail {
template <int Dim, int Degree, int Components, class E>
Mixed<Space<Dim, Degree, Components, E>> as_mixed(const Space<Dim, Degree, Components, E>& space) {
  return Mixed<Space<Dim, Degree, Components, E>>(space);
}
template <class... Spaces>
Mixed<Spaces...> as_mixed(const Mixed<Spaces...>& space) {
  return space;
}
}  // namespace detail

/// A Space or a Mixed space.
template <class S>
concept FunctionSpace = requires(const S& space) {
  detail::as_mixed(space);
};

}  // namespace meniscus
