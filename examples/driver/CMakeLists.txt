meniscus_require(tomlplusplus libtomlplusplus-dev OPTION MENISCUS_BUILD_DRIVER)
meniscus_require(CLI11 libcli11-dev OPTION MENISCUS_BUILD_DRIVER)
meniscus_require(nlohmann_json nlohmann-json3-dev OPTION MENISCUS_BUILD_DRIVER)
find_path(MUPARSER_INCLUDE_DIR muParser.h)
find_library(MUPARSER_LIBRARY muparser)
if(NOT MUPARSER_INCLUDE_DIR OR NOT MUPARSER_LIBRARY)
  meniscus_missing(muparser libmuparser-dev MENISCUS_BUILD_DRIVER)
endif()

add_library(meniscus_driver_dependencies INTERFACE)
target_include_directories(meniscus_driver_dependencies SYSTEM INTERFACE "${MUPARSER_INCLUDE_DIR}")
target_link_libraries(meniscus_driver_dependencies INTERFACE tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json
                                                             "${MUPARSER_LIBRARY}" ${CMAKE_DL_LIBS})

file(GLOB sources CONFIGURE_DEPENDS *.cpp input/*.cpp output/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(meniscus_driver STATIC ${sources})
# The instances are only passed on, so that these files need not wait for them.
target_include_directories(meniscus_driver PRIVATE instances)
target_link_libraries(meniscus_driver PUBLIC meniscus::meniscus meniscus_driver_dependencies INTERFACE meniscus_instances)
set_target_properties(meniscus_driver PROPERTIES UNITY_BUILD ${MENISCUS_PRECOMPILE} UNITY_BUILD_BATCH_SIZE 0)
include(report/embed.cmake)
meniscus_embed_report(meniscus_driver)

add_executable(meniscus_command main.cpp)
target_link_libraries(meniscus_command PRIVATE meniscus_driver CLI11::CLI11)
set_target_properties(meniscus_command PROPERTIES OUTPUT_NAME meniscus RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}"
                                                  INSTALL_RPATH_USE_LINK_PATH ON)
if(MENISCUS_INSTALL)
  install(TARGETS meniscus_command)
endif()
