# Finds UMFPACK and CHOLMOD of SuiteSparse 5 to 7, as the target meniscus::suitesparse.
# The target has a name of ours so that it cannot clash with those that a user's project gets from SuiteSparse 7.

include(FindPackageHandleStandardArgs)

find_path(SuiteSparse_INCLUDE_DIR umfpack.h PATH_SUFFIXES suitesparse)
set(SuiteSparse_LIBRARIES "")
foreach(part IN ITEMS umfpack cholmod suitesparseconfig)
  find_library(SuiteSparse_${part}_LIBRARY ${part})
  mark_as_advanced(SuiteSparse_${part}_LIBRARY)
  list(APPEND SuiteSparse_LIBRARIES "${SuiteSparse_${part}_LIBRARY}")
endforeach()

# A shared library knows what it depends on. For a static one only the package files of SuiteSparse 7 do.
if(SuiteSparse_umfpack_LIBRARY MATCHES "\\.(a|lib)$")
  find_package(UMFPACK CONFIG QUIET)
  find_package(CHOLMOD CONFIG QUIET)
  foreach(part IN ITEMS UMFPACK CHOLMOD)
    if(TARGET SuiteSparse::${part}_static)
      list(APPEND SuiteSparse_LIBRARIES SuiteSparse::${part}_static)
    elseif(TARGET SuiteSparse::${part})
      list(APPEND SuiteSparse_LIBRARIES SuiteSparse::${part})
    endif()
  endforeach()
endif()

find_package_handle_standard_args(SuiteSparse REQUIRED_VARS SuiteSparse_umfpack_LIBRARY SuiteSparse_cholmod_LIBRARY
                                  SuiteSparse_suitesparseconfig_LIBRARY SuiteSparse_INCLUDE_DIR)
if(SuiteSparse_FOUND AND NOT TARGET meniscus::suitesparse)
  add_library(meniscus::suitesparse INTERFACE IMPORTED)
  target_include_directories(meniscus::suitesparse INTERFACE "${SuiteSparse_INCLUDE_DIR}")
  target_link_libraries(meniscus::suitesparse INTERFACE ${SuiteSparse_LIBRARIES})
endif()
