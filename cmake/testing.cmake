# What tests/, examples/ and benchmarks/ share. Each test has a target of its own name, which builds what it needs.

meniscus_require(Catch2 catch2 OPTION MENISCUS_BUILD_TESTS)
# The system's Python comes first, since it is the one that sees the system's VTK and Matplotlib.
find_program(MENISCUS_PYTHON python3 HINTS /usr/bin)
if(NOT MENISCUS_PYTHON)
  meniscus_missing(Python python3 MENISCUS_BUILD_TESTS)
endif()

# meniscus_add_test(<name> <command>...)
function(meniscus_add_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  # Tests run side by side, so no thread may spin while it waits.
  set(environment OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1)
  if(MENISCUS_BUILD_DRIVER)
    list(APPEND environment "MENISCUS=$<TARGET_FILE:meniscus_command>")
  endif()
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
  if(NOT TARGET ${name})
    add_custom_target(${name})
  endif()
endfunction()

# meniscus_add_driver_test(<name> <Python script> <argument>...) is left out of a build without the driver.
function(meniscus_add_driver_test name)
  if(MENISCUS_BUILD_DRIVER)
    meniscus_add_test(${name} "${MENISCUS_PYTHON}" ${ARGN})
    add_dependencies(${name} meniscus_command)
  endif()
endfunction()

# Programs that only check a result take -O1, which compiles much sooner than -O2 and runs nearly as fast.
function(meniscus_compile_as_test name)
  target_compile_options(${name} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
  target_compile_definitions(${name} PRIVATE MENISCUS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}/tests")
  target_link_libraries(${name} PRIVATE meniscus::meniscus)
endfunction()
