/// @file
/// Keeps `auto [a, b, c] = aggregate;` working after a public aggregate has gained members.
#pragma once

#include <tuple>
#include <utility>

namespace meniscus {
namespace detail {

/// A std::tuple_size that derives from this makes structured bindings name these members, and no later ones.
template <auto... Members>
struct BoundMembers : std::integral_constant<std::size_t, sizeof...(Members)> {
  static constexpr std::tuple bound_members{Members...};
};

template <class T>
concept HasBoundMembers = requires {
  std::tuple_size<T>::bound_members;
};

}  // namespace detail

/// @cond
template <std::size_t I, class T>
requires detail::HasBoundMembers<std::remove_cvref_t<T>>
constexpr decltype(auto) get(T&& aggregate) {
  return std::forward<T>(aggregate).*std::get<I>(std::tuple_size<std::remove_cvref_t<T>>::bound_members);
}
/// @endcond

}  // namespace meniscus

/// @cond
template <std::size_t I, meniscus::detail::HasBoundMembers T>
struct std::tuple_element<I, T> {
  using type = std::remove_reference_t<decltype(meniscus::get<I>(std::declval<T&>()))>;
};
/// @endcond
