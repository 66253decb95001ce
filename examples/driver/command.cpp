// The command line of `meniscus`.
#include <CLI/CLI.hpp>
#include <meniscus/app.hpp>
#include <meniscus/core/error.hpp>
#include <meniscus/core/version.hpp>
#include <new>

#include "commands.hpp"
#include "console.hpp"
#include "input/case.hpp"
#include "input/limits.hpp"
#include "input/modules.hpp"
#include "input/text.hpp"
#include "output/resumption.hpp"
#include "process.hpp"
#include "ranks/ranks.hpp"

namespace {

using namespace driver;

/// CLI11 alone would read 010 as eight, and a number that overflows as the largest one.
CLI::Validator whole_number(long least, long most) {
  const auto check = [=](std::string& text) {
    const bool digits = !text.empty() && text.size() < 18 && text.find_first_not_of("0123456789") == std::string::npos;
    if (!digits || std::stol(text) < least || std::stol(text) > most) {
      return fmt::format("needs a whole number from {} to {}, but got {}", least, most, quote(text));
    }
    text = std::to_string(std::stol(text));
    return std::string();
  };
  return {check, ""};
}

/// A run of release 1.0 took its mesh file as it is, and must go on so. Whatever is mended in a mesh leaves a note.
void keep_first_mesh(const std::filesystem::path& folder, const std::filesystem::path& file,
                     std::vector<std::string>& settings, Case& spec) {
  if (spec.notes.empty() || !began_on_other_mesh(folder, spec)) return;
  auto with_as_is = settings;
  with_as_is.emplace_back("mesh.as_is=true");
  try {
    spec = load_case(file, with_as_is);
    settings = with_as_is;
  } catch (const meniscus::InputError&) {
    return;  // The file has changed, which the run will say.
  }
}

int dispatch(int argc, char** argv) {
  std::string file, folder;
  std::vector<std::string> settings;
  std::optional<int> threads;
  RunOptions options;

  CLI::App app("Two-phase flow with moving contact lines.", "meniscus");
  app.set_version_flag("--version", fmt::format("meniscus {}", meniscus::library_version));
  app.footer("Exit status: 0 done, 1 the run failed, 2 bad input or usage, 128 + N stopped by signal N.");
  app.require_subcommand(0, 1);
  CLI::App* run_command = app.add_subcommand("run", "Run a case");
  CLI::App* settle_command =
      app.add_subcommand("settle", "Go to the equilibrium of a case, without following the motion");
  CLI::App* check_command = app.add_subcommand("check", "Check a case, and print its size and dimensionless numbers");
  for (CLI::App* command : {run_command, settle_command, check_command}) {
    command->add_option("case", file, "The case file")->required()->type_name("CASE.toml");
    command->add_option("--set", settings, "Change a key of the case, as in --set time.scheme=coupled")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
  }
  for (CLI::App* command : {run_command, settle_command}) {
    command->add_option("--out", folder, "The output folder; default: CASE-out")->type_name("DIR")->take_last();
    command->add_option("--steps", options.last_step, "Stop after step N")
        ->type_name("N")
        ->take_last()
        ->transform(whole_number(0, static_cast<long>(limits::steps)));
    command->add_option("--threads", threads, "How many threads to use; default: one for each core")
        ->type_name("N")
        ->take_last()
        ->transform(whole_number(1, limits::threads));
    auto* resume = command->add_flag("--resume")->description("Continue the run in the output folder");
    command->add_flag("--overwrite")->description("Replace the run in the output folder")->excludes(resume);
    command->add_flag("--quiet", options.quiet, "Print only warnings and errors");
  }

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    const std::string command = app.get_subcommands().empty() ? "" : " " + app.get_subcommands()[0]->get_name();
    say("error", fmt::format("{}; see `meniscus{} --help`", error.what(), command));
    return bad_input;
  }
  if (app.get_subcommands().empty()) {
    say("", app.help());
    return bad_input;
  }

  use_threads(rank_count() > 1 ? threads.value_or(1) : threads);
  if (*settle_command) settings.emplace_back("time.until=equilibrium");
  Case spec = load_case(file, settings);
  if (*check_command) {
    check(spec);
    return done;
  }
  const auto given = [&](const char* flag) { return app.get_subcommands()[0]->count(flag) > 0; };
  options.folder = given("--out") ? folder : spec.name + "-out";
  options.start = given("--resume") ? Start::resume : given("--overwrite") ? Start::overwrite : Start::fresh;
  if (given("--resume")) keep_first_mesh(options.folder, file, settings, spec);
  share_case(file, settings);
  return run(spec, options);
}

int guarded(int argc, char** argv) {
  try {
    return dispatch(argc, argv);
  } catch (const meniscus::InputError& error) {
    say("error", error.what());
    return bad_input;
  } catch (const std::bad_alloc&) {
    say("error", "out of memory while reading the case; use fewer cells");
    return bad_input;
  } catch (const std::exception& error) {
    say("error", error.what());
    return failed;
  }
}

}  // namespace

int meniscus::app::main(int argc, char** argv, const Catalogue& catalogue) {
  ignore_write_signals();
  keep_freed_memory();
  try {
    use_catalogue(catalogue);
    return on_first_rank(argc, argv, guarded);
  } catch (const std::exception& error) {
    say("error", error.what());
    return failed;
  }
}
