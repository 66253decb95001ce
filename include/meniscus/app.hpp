/// @file
/// The `meniscus` command as a library, for programs that add modules to it. They link the target meniscus::app.
#pragma once

#include <meniscus/app/catalogue.hpp>

#ifdef MENISCUS_COMPILED
#include <meniscus/energy/instances.hpp>
#endif

namespace meniscus::app {

/// Runs the command with these modules, and returns its exit status. Unlike the library it prints, and catches signals.
int main(int argc, char** argv, const Catalogue& catalogue = Catalogue::builtin());

}  // namespace meniscus::app
