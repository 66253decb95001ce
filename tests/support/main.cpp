// For an installation of Catch2 2 that has no compiled main().
#define CATCH_CONFIG_MAIN
#include <catch2/catch.hpp>
