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
    spec = load_case(file, with_as_is, spec.kept);
    settings = with_as_is;
  } catch (const meniscus::InputError&) {
    return;  // The file has changed, which the run will say.
  }
}

struct Arguments {
  std::string file, folder;
  std::vector<std::string> settings, variations;
  std::optional<int> threads, jobs;
  int runs = 3;
  RunOptions run;
  ExportOptions figure;
};

template <class Target>
CLI::Option* add_count(CLI::App* command, const char* name, Target& target, const char* meaning, long least,
                       long most) {
  return command->add_option(name, target, meaning)->type_name("N")->take_last()->transform(whole_number(least, most));
}

CLI::App* add_case_command(CLI::App& app, const char* name, const char* meaning, Arguments& arguments) {
  CLI::App* command = app.add_subcommand(name, meaning);
  command->add_option("case", arguments.file, "The case file")->required()->type_name("CASE.toml");
  command->add_option("--set", arguments.settings, "Change a key of the case, as in --set time.scheme=coupled")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  return command;
}

/// The output folder is named after the case, with this ending.
std::string folder_ending(const std::string& command) {
  return command == "run" || command == "settle" ? "out" : command;
}

CLI::App* add_running_command(CLI::App& app, const char* name, const char* meaning, Arguments& arguments) {
  CLI::App* command = add_case_command(app, name, meaning, arguments);
  const bool alone = folder_ending(name) == "out";
  command->add_option("--out", arguments.folder, "The output folder; default: CASE-" + folder_ending(name))
      ->type_name("DIR")
      ->take_last();
  if (alone)
    add_count(command, "--steps", arguments.run.last_step, "Stop after step N", 0, static_cast<long>(limits::steps));
  if (!alone)
    add_count(command, "--jobs", arguments.jobs, "How many runs go at once; default: one for each core", 1,
              limits::threads);
  add_count(command, "--threads", arguments.threads,
            alone ? "How many threads to use; default: one for each core"
                  : "How many threads each run uses; default: its share of the cores",
            1, limits::threads);
  auto* resume = command->add_flag("--resume")->description("Continue what is in the output folder");
  command->add_flag("--overwrite")->description("Replace what is in the output folder")->excludes(resume);
  command->add_flag("--quiet", arguments.run.quiet, "Print only notes, warnings and errors");
  return command;
}

void add_export_command(CLI::App& app, ExportOptions& options) {
  CLI::App* command =
      app.add_subcommand("export", "Make a figure, a movie or the outlines from a finished run or sweep");
  command->add_option("folder", options.folder, "The output folder")->required()->type_name("DIR");
  command
      ->add_option("file", options.file, "A figure: .svg, .png, .pdf; a movie: .mp4, .webm, .gif; outlines: .csv, .stl")
      ->required()
      ->type_name("FILE");
  auto* frame = add_count(command, "--frame", options.frame, "The frame, from 0; default: the last, or all of them", 0,
                          999'999'999);
  auto* time = command->add_option("--time", options.time, "Take the frame nearest to this time")
                   ->type_name("T")
                   ->excludes(frame);
  auto* chart = command->add_option("--chart", options.charts,
                                    "Draw a column, such as drop_volume, drops.extent_x or boundaries.ymin.force_y");
  chart->type_name("COLUMN")->allow_extra_args(false)->excludes(frame)->excludes(time);
  command->add_option("--against", options.against, "Along the chart; default: t, or a sweep's first key")
      ->type_name("COLUMN")
      ->needs(chart);
  command->add_option("--log", options.logarithmic, "The logarithmic axes")
      ->check(CLI::IsMember({"x", "y", "xy"}))
      ->needs(chart);
  command->add_option("--xlabel", options.labels[0], "The words below the chart")->needs(chart);
  command->add_option("--ylabel", options.labels[1], "The words beside the chart")->needs(chart);
  command->add_option("--window", options.window, "In 2D, the part to show")
      ->type_name("X0,Y0,X1,Y1")
      ->delimiter(',')
      ->expected(4)
      ->excludes(chart);
  command->add_option("--field", options.field, "In 2D, colour the picture by a field, such as temperature")
      ->excludes(chart);
  command->add_flag("--arrows", options.arrows, "In 2D, show the flow")->excludes(chart);
  command->add_option("--turn", options.turn, "In 3D, about the upright axis, in degrees")
      ->check(CLI::Range(-360, 360))
      ->excludes(chart);
  command->add_option("--tilt", options.tilt, "In 3D, from how far above, in degrees")
      ->check(CLI::Range(-90, 90))
      ->excludes(chart);
  add_count(command, "--pixels", options.pixels, "The width of a PNG or a movie; default: 2126, or 1000", 100, 8000);
  add_count(command, "--rate", options.rate, "The frames of a movie in each second; default: 10", 1, 100);
  command->add_flag("--overwrite", options.overwrite, "Replace the file");
}

int execute(const CLI::App& command, Arguments& arguments) {
  const std::string& name = command.get_name();
  auto& [file, folder, settings, variations, threads, jobs, runs, options, figure] = arguments;
  if (name == "export") return export_file(figure), done;
  const bool is_study = name == "sweep" || name == "converge";
  use_threads(is_study ? std::nullopt : ranks().count() > 1 ? threads.value_or(1) : threads);
  if (name == "check") return check(load_case(file, settings)), done;

  const auto given = [&](const char* flag) { return command.count(flag) > 0; };
  if (name == "settle" || (is_study && given("--settle"))) settings.emplace_back("time.until=equilibrium");
  options.folder = given("--out") ? folder : std::filesystem::path(file).stem().string() + "-" + folder_ending(name);
  options.start = given("--resume") ? Start::resume : given("--overwrite") ? Start::overwrite : Start::fresh;
  if (is_study) {
    meniscus::detail::require(ranks().count() == 1, "`meniscus {}` starts its runs by itself; call it without mpirun",
                              name);
    const StudyOptions study{file, options.folder, settings,           options.start,
                             jobs, threads,        name == "converge", options.quiet};
    return name == "sweep" ? sweep(study, variations) : converge(study, runs);
  }
  Case spec = load_case(file, settings, given("--resume") ? kept_in(options.folder) : Kept{});
  if (given("--resume")) keep_first_mesh(options.folder, file, settings, spec);
  ranks().share_run(file, settings, spec.kept, options);
  return run(spec, options);
}

int dispatch(int argc, char** argv) {
  Arguments arguments;
  CLI::App app("Two-phase flow with moving contact lines.", "meniscus");
  app.set_version_flag("--version", fmt::format("meniscus {}", meniscus::library_version));
  app.footer("Exit status: 0 done, 1 the run failed, 2 bad input or usage, 128 + N stopped by signal N.");
  app.require_subcommand(0, 1);
  add_running_command(app, "run", "Run a case", arguments);
  add_running_command(app, "settle", "Go to the equilibrium of a case, without following the motion", arguments);
  add_case_command(app, "check", "Check a case, and print its size and dimensionless numbers", arguments);
  CLI::App* sweep =
      add_running_command(app, "sweep", "Run a case with several values of some keys, and compare the runs", arguments);
  sweep->add_option("--vary", arguments.variations, "A key and its values; with several keys, each combination runs")
      ->type_name("KEY=V1,V2,…")
      ->allow_extra_args(false)
      ->required();
  CLI::App* converge =
      add_running_command(app, "converge", "Run a case ever finer, and give each result an error bar", arguments);
  add_count(converge, "--runs", arguments.runs, "How many; default: 3", 3, 8);
  for (CLI::App* study : {sweep, converge})
    study->add_flag("--settle")->description("Go to the equilibrium in each run");
  add_export_command(app, arguments.figure);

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
  return execute(*app.get_subcommands()[0], arguments);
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
  if (argc > 0) set_own_program(argv[0]);
  try {
    use_catalogue(catalogue);
    return start_ranks(argc, argv, guarded);
  } catch (const std::exception& error) {
    say("error", error.what());
    return failed;
  }
}
