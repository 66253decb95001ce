// Expressions in x, y, z and t.
#pragma once

#include <meniscus/model/expression.hpp>
#include <string_view>

namespace driver {

/// A constant if the text names no variable, and unsteady only if it names t. Throws InputError with the cause alone.
meniscus::Expression parse_formula(std::string_view text);

/// Whether a formula, which must be valid, uses x, y or z.
bool names_a_place(std::string_view text);

}  // namespace driver
