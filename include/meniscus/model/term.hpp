/// @file
/// One more term in the equations, with its type erased. make_term() makes one from a weak form.
#pragma once

#include <functional>

namespace meniscus {
namespace detail {

template <int Dim>
class TermList;

}  // namespace detail

/// A part of a Problem that joins the equations of every scheme: a force, a source, or a term on a wall.
class Term {
 public:
  /// @cond
  template <int Dim>
  using Join = std::function<void(detail::TermList<Dim>&)>;

  Term(Join<2> plane, Join<3> space) : plane_(std::move(plane)), space_(std::move(space)) {}

  // Empty if the term was not made for this dimension.
  template <int Dim>
  [[nodiscard]] const Join<Dim>& join() const {
    if constexpr (Dim == 2) {
      return plane_;
    } else {
      return space_;
    }
  }
  /// @endcond

 private:
  Join<2> plane_;
  Join<3> space_;
};

}  // namespace meniscus
