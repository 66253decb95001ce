/// @file
/// Spares the solvers of a step their checks of a form.
#pragma once

#include <meniscus/fem/form.hpp>

namespace meniscus {

/// The same form, with a promise: it resists the flow as the fluids of the problem do, and is linear in v and p if it
/// is solved for those alone. That saves a few iterations. A sum with any other form is not trusted.
template <class... Integrals>
Form<Integrals...> trusted(Form<Integrals...> form) {
  return detail::built_in(std::move(form));
}

}  // namespace meniscus
