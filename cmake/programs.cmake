# How this project's own programs are compiled. None of it reaches a user of meniscus::meniscus.

include(CheckCXXCompilerFlag)

# A compiler cache cannot store what uses a precompiled header, and does better with small files.
string(COMPARE EQUAL "${CMAKE_CXX_COMPILER_LAUNCHER}" "" uncached)
option(MENISCUS_PRECOMPILE "Precompile the tests' headers, and compile the driver as one file" ${uncached})
option(MENISCUS_NATIVE "Tune the programs of this build to this processor" ${PROJECT_IS_TOP_LEVEL})
option(MENISCUS_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(MENISCUS_FUZZ "Build the fuzzers; needs Clang" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
# The kernels are unrolled and vectorised in the source, which leaves -O3 little to do but compile longer.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})
# A project that names no kind of build still wants fast solvers.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  add_compile_options(-O2)
  add_compile_definitions(NDEBUG)
endif()
# Nothing here uses modules, and CMake would run a scanner on every file to find that out.
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
add_compile_options(-Wall -Wextra)
# The library keeps its checks under -ffast-math, but the parsers that the command uses need NaN and infinity.
add_compile_options(-fno-finite-math-only)

if(MENISCUS_NATIVE AND NOT CMAKE_CROSSCOMPILING)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64|i.86)$")
    set(native -march=native)
  else()
    set(native -mcpu=native)
  endif()
  check_cxx_compiler_flag(${native} MENISCUS_HAS_NATIVE)
  if(MENISCUS_HAS_NATIVE)
    add_compile_options(${native})
    set(meniscus_processor_option ${native})
  endif()
endif()

if(MENISCUS_SANITIZE)
  add_compile_options(-O1 -g1 -UNDEBUG -D_GLIBCXX_ASSERTIONS -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

# SuiteSparse picks up the system's BLAS when it is loaded, so there is nothing to link, but a slow one costs dearly.
find_library(MENISCUS_FAST_BLAS NAMES openblas libopenblas.so.0 flexiblas blis mkl_rt armpl Accelerate)
mark_as_advanced(MENISCUS_FAST_BLAS)
if(NOT MENISCUS_FAST_BLAS AND PROJECT_IS_TOP_LEVEL)
  message(WARNING "Found no optimised BLAS, so SuiteSparse may be slow. On Debian, install libopenblas-dev.")
endif()
