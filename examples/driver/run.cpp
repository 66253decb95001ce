#include <algorithm>
#include <cmath>
#include <meniscus/core/threads.hpp>
#include <new>

#include "alerts.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "engine.hpp"
#include "output/recorder.hpp"
#include "output/summary.hpp"
#include "process.hpp"
#include "ranks/ranks.hpp"
#include "report/report.hpp"

namespace driver {
namespace {

using namespace meniscus;

constexpr const char* restless_warning =
    "the run has reached time.end before it came to rest; raise that, and --resume";

void require_finite(const Ledger& ledger) {
  if (std::isfinite(ledger.numerical_dissipation())) return;
  throw Error("the energy is not finite; shorten time.step, and check the units of the case");
}

template <int Dim>
class Run {
 public:
  Run(const Case& spec, const RunOptions& options)
      : spec_(spec),
        options_(options),
        folder_(options.folder, options.start, std::defer_lock),
        alerts_(spec.warnings),
        summary_{.name = spec.name, .threads = thread_count(), .progress = 0.0, .notes = spec.notes} {}

  int execute() {
    on_first([&] { folder_.open(); });
    for (const auto& note : spec_.notes) say("note", note);
    alerts_.announce_foreseen();
    attempt([&] {
      const bool resumable = options_.start == Start::resume && exists(folder_.checkpoint());
      AnyMesh mesh = spec_.mesh;
      together([&] { mesh = ranks().part_of(mesh); }, bad_input);
      ranks().agreed(resumable ? 1 : 0) != 0 ? resume(std::get<Mesh<Dim>>(mesh)) : begin(std::get<Mesh<Dim>>(mesh));
      step_to_end();
    });
    return finish();
  }

 private:
  /// Whether the work succeeded. If not, the run has failed.
  template <class Work>
  bool attempt(const Work& work) {
    try {
      work();
      return true;
    } catch (const InputError& error) {
      if (!writing_) throw;
      fail(error.what());
    } catch (const std::bad_alloc&) {
      fail("out of memory; use fewer cells");
    } catch (const std::exception& error) {
      fail(error.what());
    }
    return false;
  }

  void begin(const Mesh<Dim>& mesh) {
    if (options_.start == Start::resume) {
      on_first([&] { require_repeatable(folder_, spec_, options_.last_step); });
      inform(fmt::format("{} holds no checkpoint, so the run starts from the beginning", folder_.path().string()));
    }
    together([&] { engine_ = make_engine(spec_, mesh); }, bad_input);
    // Only the library can tell whether the start is valid, and old results must outlive one that is not.
    std::exception_ptr failure;
    Energy energy;
    try {
      together([&] { std::tie(state_, energy) = engine_->start(); }, bad_input);
    } catch (const SolverError&) {
      failure = std::current_exception();
    }
    on_first([&] { folder_.claim(); });
    start_writing();
    on_first([&] {
      folder_.clear();
      folder_.keep(spec_.kept);
    });
    if (failure) std::rethrow_exception(failure);
    recorder_.emplace(folder_, spec_, engine_->guarantee(), *state_);

    record({.before = energy, .after = energy}, true);
    save();
  }

  void resume(const Mesh<Dim>& mesh) {
    on_first([&] { folder_.claim(); });
    Resumption<Dim> stored = read_resumption(folder_, spec_, mesh);
    together([&] { engine_ = make_engine(spec_, spec_.stepping.adaptation ? mesh : stored.state.mesh()); }, bad_input);
    recorder_.emplace(folder_, spec_, engine_->guarantee(), stored.state, std::move(stored.bookmark));
    state_.emplace(std::move(stored.state));
    start_writing();
    note_state();
    save();
    on_first([&] { renew_report(folder_); });
    inform(fmt::format("resuming after step {}, at t = {:.6g}", state_->step, state_->time));
  }

  void start_writing() {
    writing_ = true;
    on_first([&] {
      catch_stop_signals();
      Lock& lock = folder_.lock();
      if (!lock.warning().empty()) say("warning", lock.warning());
      if (const std::string rival = lock.rival(); !rival.empty()) say("note", summary_.notes.emplace_back(rival));
      lock.sign();
    });
  }

  [[nodiscard]] bool at_rest() const { return recorder_ && recorder_->finish_line().reached(); }
  [[nodiscard]] bool at_end() const { return at_rest() || state_->time >= spec_.end * (1 - 1e-12); }

  /// 1 at the end, which is time.end, rest or the step that --steps names.
  [[nodiscard]] double share_done() const {
    if (at_end()) return 1;
    if (options_.last_step && state_->step >= *options_.last_step) return 1;
    const double steps = options_.last_step ? static_cast<double>(state_->step) / *options_.last_step : 0;
    return std::max(state_->time / spec_.end, steps);
  }

  void step_to_end() {
    const std::string processes = ranks().count() > 1 ? fmt::format("{} processes of ", ranks().count()) : "";
    inform(fmt::format("{}: {} cells, {} unknowns, {}{}", spec_.name, summary_.cells, summary_.unknowns, processes,
                       counted(summary_.threads, "thread")));
    Progress progress(share_done());
    while (share_done() < 1 && ranks().agreed(stop_signal()) == 0) {
      const double before = state_->time;
      const Ledger ledger = advance();
      record(ledger, spec_.next_frame(state_->time) > spec_.next_frame(before));
      if (ranks().agreed(seconds_running() >= next_save_ ? 1 : 0) != 0) save();
      alerts_.announce(false);
      if (!options_.quiet && share_done() < 1)
        progress.show(share_done(), fmt::format("step {}  t = {:.6g}", state_->step, state_->time));
    }
    recorder_->save(*state_);
    recorder_->close(*state_);
    summary_.status = share_done() < 1 ? "interrupted" : "done";
  }

  /// A step that throws leaves the state as it was, and that is still worth keeping.
  Ledger advance() {
    try {
      Ledger ledger;
      together([&] { ledger = engine_->advance(*state_, spec_.next_stop(state_->time)); });
      return ledger;
    } catch (const Error& error) {
      const bool stuck = dynamic_cast<const SolverError*>(&error) != nullptr;
      const char* cure = spec_.fixed_step() ? "; try a shorter time.step, or adaptive steps with time.tolerance"
                                            : "; try a finer mesh, a thicker interface or another time.scheme";
      fail(fmt::format("step {} failed: {}{}", state_->step + 1, error.what(), stuck ? cure : ""));
      recorder_->save(*state_, stuck);
      recorder_->close(*state_);
      if (stuck) inform("--resume goes on from the last good step, and accepts another time.step or time.tolerance");
      throw;
    }
  }

  void record(const Ledger& ledger, bool is_frame) {
    require_finite(ledger);
    recorder_->record(*state_, ledger, is_frame);
    note_state();
    try {
      together([&] { recorder_->finish_line().observe(*state_); });
    } catch (const Error&) {
      recorder_->close(*state_);
      throw;
    }
    if (at_rest()) note_state();
  }

  void note_state() {
    alerts_.update(recorder_->warnings());
    summary_.steps = state_->step;
    summary_.time = state_->time;
    if (spec_.until != Until::end) summary_.at_rest = at_rest();
    summary_.progress = at_end() ? std::nullopt : std::optional(state_->time / spec_.end);
    summary_.cells = state_->mesh().total_cell_count();
    const long linear = detail::total_node_count<1>(state_->mesh()),
               quadratic = detail::total_node_count<2>(state_->mesh());
    summary_.unknowns = Dim * quadratic + 2 * linear + (state_->phase_bubbles ? quadratic : linear);
  }

  /// By default, checkpoints take at most a hundredth of the time.
  void save() {
    const double started = seconds_running();
    recorder_->save(*state_);
    on_first([&] { summarise(); });
    const double now = seconds_running();
    next_save_ = now + spec_.checkpoint_interval.value_or(std::clamp(100 * (now - started), 5.0, 600.0));
  }

  void summarise() {
    summary_.warnings = alerts_.messages();
    if (restless()) summary_.warnings.emplace_back(restless_warning);
    if (!folder_.lock().warning().empty()) summary_.warnings.push_back(folder_.lock().warning());
    summary_.seconds = recorder_ ? recorder_->seconds() : seconds_running();
    if (recorder_) {
      summary_.effort = engine_->effort();
      summary_.inequality = {.verdict = recorder_->monitor().inequality(),
                             .guarantee = engine_->guarantee(),
                             .broken = alerts_.has_seen(Concern::inequality),
                             .settles = spec_.until == Until::equilibrium};
    }
    write_summary(folder_.summary(), summary_, spec_.document);
  }

  [[nodiscard]] bool restless() const {
    return summary_.at_rest == false && summary_.status == "done" && !summary_.progress;
  }

  /// The first failure is the cause of any others.
  void fail(const std::string& cause) {
    summary_.status = "failed";
    if (!summary_.error.empty()) return;
    summary_.error = cause;
    say("error", cause);
  }

  int finish() {
    if (!writing_ || !ranks().is_first()) return failed;
    alerts_.announce(true);
    if (restless()) say("warning", restless_warning);
    const bool reported = attempt([&] { summarise(); }) && attempt([&] { write_report(folder_); });
    if (!reported) attempt([&] { summarise(); });
    if (summary_.status == "failed") {
      if (summary_.steps > 0) inform(fmt::format("the output so far is in {}", folder_.path().string()));
      return failed;
    }
    if (summary_.status == "interrupted") {
      say("", fmt::format("interrupted after step {}, at t = {:.6g}; add --resume to go on", summary_.steps,
                          summary_.time));
      return signalled + stop_signal();
    }
    inform(fmt::format("done: {} to {}t = {:.6g} in {}", counted(summary_.steps, "step"), at_rest() ? "rest at " : "",
                       summary_.time, duration_text(summary_.seconds)));
    if (summary_.progress && spec_.frame_scale) {
      inform("The run is unfinished: --steps stopped it before it came to rest; --resume goes on.");
    } else if (summary_.progress) {
      inform(fmt::format("The run is unfinished: --steps stopped it at {}% of time.end; --resume goes on.",
                         static_cast<int>(100 * *summary_.progress + 1e-10)));
    }
    inform(fmt::format("{}\nreport: {}", inequality_message(summary_), folder_.report().string()));
    return done;
  }

  void inform(const std::string& text) const {
    if (!options_.quiet) say("", text);
  }

  const Case& spec_;
  const RunOptions& options_;
  Folder folder_;
  Alerts alerts_;
  Summary summary_;
  std::unique_ptr<Engine<Dim>> engine_;
  std::optional<State<Dim>> state_;
  std::optional<Recorder<Dim>> recorder_;
  bool writing_ = false;
  double next_save_ = 0;
};

}  // namespace

int run(const Case& spec, const RunOptions& options) {
  return std::holds_alternative<Mesh<2>>(spec.mesh) ? Run<2>(spec, options).execute() : Run<3>(spec, options).execute();
}

}  // namespace driver
