# The command for `./run demo`. It lacks 3D and the modules, and only its solvers are optimised, and those lightly. So it
# builds in a quarter of the time.
add_library(meniscus_demo_solvers OBJECT EXCLUDE_FROM_ALL instances/instance.cpp)
target_compile_definitions(meniscus_demo_solvers PRIVATE MENISCUS_DIMENSION=2 MENISCUS_DEMO)
target_compile_options(meniscus_demo_solvers PRIVATE -O1)
target_link_libraries(meniscus_demo_solvers PRIVATE meniscus::meniscus)

get_target_property(driver_sources meniscus_driver SOURCES)
add_library(meniscus_demo_driver OBJECT EXCLUDE_FROM_ALL ${driver_sources} run.cpp main.cpp ranks/alone.cpp command.cpp
                                        instances/common.cpp instances/absent.cpp)
set_source_files_properties(command.cpp instances/common.cpp instances/absent.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(meniscus_demo_driver PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_definitions(meniscus_demo_driver PRIVATE MENISCUS_DEMO)
target_compile_options(meniscus_demo_driver PRIVATE -O0)
target_include_directories(meniscus_demo_driver PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/report")
target_link_libraries(meniscus_demo_driver PRIVATE meniscus::meniscus meniscus_driver_dependencies CLI11::CLI11)

# Of an inline function that both have, the linker keeps the first copy, which must be the optimised one.
add_executable(meniscus_demo EXCLUDE_FROM_ALL $<TARGET_OBJECTS:meniscus_demo_solvers> $<TARGET_OBJECTS:meniscus_demo_driver>)
target_link_libraries(meniscus_demo PRIVATE meniscus::meniscus meniscus_driver_dependencies)
set_target_properties(meniscus_demo PROPERTIES OUTPUT_NAME meniscus-demo RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
set_target_properties(meniscus_demo_solvers meniscus_demo_driver PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
