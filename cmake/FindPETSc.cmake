# Finds PETSc through pkg-config, as the target PkgConfig::PETSc. For a PETSc of your own, set PKG_CONFIG_PATH.

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_search_module(PETSc QUIET IMPORTED_TARGET PETSc petsc)
endif()
include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(PETSc REQUIRED_VARS PETSc_LINK_LIBRARIES VERSION_VAR PETSc_VERSION)
