// The `meniscus` command. A program of your own adds modules to the catalogue first.
#include <meniscus/app.hpp>

int main(int argc, char** argv) { return meniscus::app::main(argc, argv, meniscus::app::Catalogue::builtin()); }
