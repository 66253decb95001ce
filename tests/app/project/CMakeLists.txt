# A user's project with default flags. With URL it fetches meniscus, and otherwise it finds an installed one.
cmake_minimum_required(VERSION 3.21)
project(mine LANGUAGES CXX)

if(URL)
  include(FetchContent)
  FetchContent_Declare(meniscus GIT_REPOSITORY "${URL}" GIT_TAG main)
  FetchContent_MakeAvailable(meniscus)
else()
  find_package(meniscus REQUIRED COMPONENTS compiled app ${MORE})
endif()

add_executable(mine "${EXAMPLES}/own_command.cpp")
target_link_libraries(mine PRIVATE meniscus::app)

add_executable(drop "${EXAMPLES}/spreading_drop.cpp")
target_link_libraries(drop PRIVATE meniscus::compiled)
