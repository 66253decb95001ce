#include <cstdlib>
#include <meniscus/linalg/cholesky.hpp>
#include <meniscus/linalg/lu.hpp>
#include <vector>

#include "support/catch.hpp"

#ifdef __ELF__
using namespace meniscus;

namespace {
std::vector<int> counts;
}  // namespace

// These take the place of OpenBLAS's own, and note each count that is set.
namespace meniscus::detail {
int blas_threads() { return counts.back(); }
void set_blas_threads(int count) { counts.push_back(count); }
}  // namespace meniscus::detail

TEST_CASE("the direct solvers keep OpenBLAS on one thread, and leave all counts as they were") {
  SparseMatrix matrix(2, 2);
  matrix.setIdentity();
  set_thread_count(3);
  const int threads = thread_count();
  unsetenv("OPENBLAS_NUM_THREADS");
  counts = {7};
  SECTION("LU") {
    const LuSolver solver(matrix);
    CHECK(counts == std::vector{7, 1, 7});
  }
  SECTION("Cholesky, whose solve calls the BLAS too") {
    CHECK(CholeskySolver(matrix).solve(Vector::Ones(2))[0] == 1);
    CHECK(counts == std::vector{7, 1, 7, 1, 7});
  }
  SECTION("two at once") {
    const detail::SerialBlas other;
    const LuSolver solver(matrix);
    CHECK(counts == std::vector{7, 1});
  }
  SECTION("unless the user has chosen") {
    setenv("OPENBLAS_NUM_THREADS", "7", 1);
    const LuSolver solver(matrix);
    CHECK(counts == std::vector{7});
  }
  CHECK(counts.back() == 7);
  CHECK(thread_count() == threads);
}
#endif
