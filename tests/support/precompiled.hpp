// What most tests include. The library stays out of it, so that each test still has to include what it uses.
#pragma once

#include <fmt/format.h>

#include <Eigen/SparseCore>
#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <optional>
#include <random>
#include <span>
#include <variant>

#include "catch.hpp"
