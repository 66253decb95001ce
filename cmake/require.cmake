# Finds a package, or stops with what to install and with the option, if any, that does without it.
#
#   meniscus_require(<package> <its name in Debian> [VERSION <least>] [OPTION <option>])
macro(meniscus_require package debian)
  cmake_parse_arguments(wanted "" "VERSION;OPTION" "" ${ARGN})
  find_package(${package} ${wanted_VERSION} QUIET)
  if(NOT ${package}_FOUND)
    meniscus_missing(${package} "${debian}" ${wanted_OPTION})
  endif()
endmacro()

function(meniscus_missing package debian)
  set(cure "Install it (on Debian: ${debian}), or name its folder in CMAKE_PREFIX_PATH.")
  if(ARGN)
    string(APPEND cure " Or do without it: -D${ARGN}=OFF.")
  endif()
  message(FATAL_ERROR "meniscus cannot find ${package}. ${cure}")
endfunction()
