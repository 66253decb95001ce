/// @file
/// A tuple for inner loops: a plain aggregate, which compiles far faster than std::tuple and dissolves into registers.
#pragma once

#include <cstddef>
#include <meniscus/core/pack.hpp>
#include <utility>

namespace meniscus::detail {

template <std::size_t I, class T>
struct Slot {
  T content;
};

template <class Indices, class... T>
struct TupleOf;

template <std::size_t... I, class... T>
struct TupleOf<std::index_sequence<I...>, T...> : Slot<I, T>... {};

template <class... T>
using Tuple = TupleOf<std::index_sequence_for<T...>, T...>;

template <class... T>
MENISCUS_INLINE Tuple<T...> tuple_of(const T&... contents) {
  return {{contents}...};
}

template <std::size_t I, class T>
MENISCUS_INLINE const T& get(const Slot<I, T>& slot) {
  return slot.content;
}
template <std::size_t I, class T>
MENISCUS_INLINE T& get(Slot<I, T>& slot) {
  return slot.content;
}

/// Calls body(std::integral_constant<std::size_t, I>) for I = 0 … N − 1.
template <std::size_t N, class Body>
MENISCUS_INLINE void for_constants(const Body& body) {
  [&]<std::size_t... I>(std::index_sequence<I...>) { (body(std::integral_constant<std::size_t, I>{}), ...); }
  (std::make_index_sequence<N>{});
}

}  // namespace meniscus::detail

/// @cond
template <class Indices, class... T>
struct std::tuple_size<meniscus::detail::TupleOf<Indices, T...>> : std::integral_constant<std::size_t, sizeof...(T)> {};
template <std::size_t I, class Indices, class... T>
struct std::tuple_element<I, meniscus::detail::TupleOf<Indices, T...>> {
  using type = const std::remove_cvref_t<decltype(meniscus::detail::get<I>(
      std::declval<meniscus::detail::TupleOf<Indices, T...>&>()))>;
};
/// @endcond
