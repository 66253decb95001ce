// Must not compile. compile_errors.cmake looks for each expected text, and allows one error for each.
#include <meniscus/fem/matrix_assembly.hpp>

using namespace meniscus;

void slips(const ScalarSpace<2, 1>& space, const Vector& x) {
  // expect: a term of this form has no test function
  assemble_residual(space, [](auto u, auto w, auto) { return dot(grad(u), grad(w)) - 5; }, x);
  // expect: a term of this form has two test functions
  assemble_residual(space, [](auto, auto w, auto) { return dot(grad(w), grad(w)); }, x);
  // expect: every term has one test function
  assemble_residual(space, [](auto u, auto, auto) { return u * u; }, x);
  // expect: belongs in assemble_vector
  assemble_residual(space, [](auto w, auto) { return 5 * w; }, x);
  // expect: write 0.5 * grad(u + u0) for
  assemble_residual(space, [](auto u, auto w, auto) { return grad(0.5 * u), u * w; }, x);
  // expect: drop the std:: and write log(u)
  assemble_residual(space, [](auto u, auto w, auto) { return (std::log(u) + std::pow(u, 2)) * w; }, x);
  // expect: belongs in assemble_matrix
  assemble_vector(space, [](auto u, auto w, auto) { return u * w; });
}
