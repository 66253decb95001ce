# A user's project. ROUTE says how it gets meniscus.
cmake_minimum_required(VERSION 3.21)
project(program LANGUAGES CXX)

if(ROUTE STREQUAL "find_package")
  find_package(meniscus ${VERSION} REQUIRED)
  find_package(meniscus REQUIRED)  # Two parts of a project may both ask.
elseif(ROUTE STREQUAL "FetchContent")
  include(FetchContent)
  FetchContent_Declare(meniscus GIT_REPOSITORY "${LOCATION}" GIT_TAG main)
  FetchContent_MakeAvailable(meniscus)
else()
  add_subdirectory("${LOCATION}" meniscus)
endif()

add_executable(program main.cpp solvers.cpp)
target_compile_options(program PRIVATE -Wall -Wextra -Werror)
target_link_libraries(program PRIVATE meniscus::meniscus)
