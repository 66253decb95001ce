# Finds a package, or stops with what to install and with the option, if any, that does without it.
#
#   meniscus_require(<package> <its name in Debian> [VERSION <least>] [OPTION <option>])
macro(meniscus_require package debian)
  cmake_parse_arguments(wanted "" "VERSION;OPTION" "" ${ARGN})
  # The version is compared here. Asked for 3.4, Eigen 5 declines, and CMake silently goes on to an older copy.
  find_package(${package} QUIET)
  if(NOT ${package}_FOUND)
    meniscus_missing(${package} "${debian}" ${wanted_OPTION})
  elseif(wanted_VERSION AND ${package}_VERSION AND ${package}_VERSION VERSION_LESS wanted_VERSION)
    set(too_old "${package} ${wanted_VERSION} or later, only ${${package}_VERSION} in ${${package}_DIR}")
    unset(${package}_DIR CACHE)
    meniscus_missing("${too_old}" "${debian}" ${wanted_OPTION})
  endif()
endmacro()

function(meniscus_missing package debian)
  set(cure "Install it (on Debian: ${debian}), or name its folder in CMAKE_PREFIX_PATH.")
  if(ARGN)
    string(APPEND cure " Or do without it: -D${ARGN}=OFF.")
  endif()
  message(FATAL_ERROR "meniscus cannot find ${package}. ${cure}")
endfunction()
