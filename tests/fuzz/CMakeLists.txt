if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang" OR NOT MENISCUS_BUILD_DRIVER)
  message(FATAL_ERROR "The fuzzers need Clang and the driver: set CXX=clang++, or do without them: -DMENISCUS_FUZZ=OFF.")
endif()

file(GLOB case_fuzz_seeds "${PROJECT_SOURCE_DIR}/examples/cases/*.toml" "${PROJECT_SOURCE_DIR}/benchmarks/cases/*.toml")
file(GLOB checkpoint_fuzz_seeds "${PROJECT_SOURCE_DIR}/tests/io/*.bin")
file(GLOB_RECURSE gmsh_fuzz_seeds "${PROJECT_SOURCE_DIR}/tests/*.msh" "${PROJECT_SOURCE_DIR}/examples/*.msh")

file(GLOB sources CONFIGURE_DEPENDS *_fuzz.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  meniscus_add_checking_program(${name} "${source}")
  target_compile_options(${name} PRIVATE -g1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer,address,undefined)
  set(corpus "${CMAKE_CURRENT_BINARY_DIR}/${name}-corpus")
  file(COPY ${${name}_seeds} DESTINATION "${corpus}")
  file(MAKE_DIRECTORY "${corpus}")
  meniscus_add_test(${name} ${name} -seed=1 -runs=5000 "${corpus}")
endforeach()

# The reader is compiled again, since the fuzzer is guided only by what it has instrumented.
file(GLOB reader CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/examples/driver/input/*.cpp")
target_sources(case_fuzz PRIVATE ${reader})
target_link_libraries(case_fuzz PRIVATE meniscus_driver_dependencies)
