#include "recorder.hpp"

#include <utility>

#include "../process.hpp"
#include "../ranks/ranks.hpp"
#include "../report/report.hpp"

namespace driver {

using namespace meniscus;

template <int Dim>
Recorder<Dim>::Recorder(const Folder& folder, const Case& spec, const Guarantee& guarantee, const State<Dim>& first)
    : folder_(folder),
      spec_(spec),
      monitor_(spec.problem, guarantee),
      tables_(start_tables(first)),
      more_(folder, spec, mark_, first, false),
      frames_(folder, first.mesh()) {}

template <int Dim>
Recorder<Dim>::Recorder(const Folder& folder, const Case& spec, const Guarantee& guarantee, const State<Dim>& state,
                        Bookmark bookmark)
    : folder_(folder),
      spec_(spec),
      mark_(std::move(bookmark)),
      earlier_seconds_(mark_.seconds),
      monitor_(spec.problem, guarantee),
      tables_(continue_tables()),
      more_(folder, spec, mark_, state, true),
      frames_(folder, state.mesh(), mark_.frame_times) {
  monitor_.restore(mark_.monitor);
  finish_line_.restore({mark_.rest, mark_.escape});
}

template <int Dim>
auto Recorder<Dim>::start_tables(const State<Dim>& first) const -> std::unique_ptr<Tables> {
  NamedNumbers more;
  together([&] { more = term_measures(spec_.problem, first); });
  std::unique_ptr<Tables> tables;
  on_first([&] {
    tables.reset(new Tables{History<Dim>(folder_.history(), more),
                            ContactHistory<Dim>(folder_.contacts(), ContactColumns::both_angles)});
  });
  return tables;
}

template <int Dim>
auto Recorder<Dim>::continue_tables() const -> std::unique_ptr<Tables> {
  std::unique_ptr<Tables> tables;
  on_first([&] {
    tables.reset(new Tables{{folder_.history(), mark_.history, mark_.first_interface_energy},
                            {folder_.contacts(), mark_.contacts}});
  });
  return tables;
}

template <int Dim>
void Recorder<Dim>::record(const State<Dim>& state, const Ledger& ledger, bool is_frame) {
  if (state.step == 0) mark_.first_interface_energy = ledger.after.interface;
  Measures<Dim> measures;
  NamedNumbers more;
  together([&] {
    measures = measure(spec_.problem, state);
    monitor_.observe(state, ledger, measures);
    more = term_measures(spec_.problem, state);
    for (const std::string& sentence : term_warnings(spec_.problem, state))
      mark_.term_warnings.try_emplace(sentence, state.time);
  });
  on_first([&] { tables_->history.write(state, ledger, measures, more); });
  if (Dim == 2) write_contacts(state);
  more_.write(state);
  if (is_frame) show(state, spec_.frames > 0);
}

template <int Dim>
void Recorder<Dim>::write_contacts(const State<Dim>& state) {
  std::vector<ContactPoint<Dim>> points;
  together([&] { points = contact_points(spec_.problem, state); });
  on_first([&] { tables_->contacts.write(state, points); });
}

template <int Dim>
void Recorder<Dim>::show(const State<Dim>& state, bool with_contacts) {
  if (Dim == 3 && with_contacts) write_contacts(state);
  Level<Dim> shown = state;
  together([&] { shown.companions = term_fields(spec_.problem, state); });
  if (spec_.frames > 0) frames_.add(shown);
  write_outline(folder_.path(), mark_.outlines++, spec_.problem, shown);
  if (with_contacts) mark_.last_shown_step = state.step;
}

template <int Dim>
void Recorder<Dim>::save(const State<Dim>& state, bool stuck) {
  mark_.stuck = stuck;
  on_first([&] {
    mark_.history = tables_->history.sync();
    mark_.contacts = tables_->contacts.sync();
    more_.sync(mark_);
  });
  mark_.frame_times = frames_.times();
  mark_.monitor = monitor_.record();
  auto [rest, escape] = finish_line_.record();
  mark_.rest = std::move(rest);
  mark_.escape = std::move(escape);
  mark_.seconds = seconds();
  together([&] { write_resumption(folder_, spec_, state, mark_); });
}

template <int Dim>
void Recorder<Dim>::close(const State<Dim>& state) {
  if (mark_.last_shown_step != state.step) show(state, true);
  frames_.tidy();
}

template <int Dim>
std::vector<Warning> Recorder<Dim>::warnings() const {
  std::vector<Warning> all = monitor_.warnings();
  // The way to an equilibrium is made up, and its steps are coarse.
  if (spec_.until == Until::equilibrium)
    std::erase_if(all, [](const Warning& one) { return one.concern == Concern::inequality; });
  for (const auto& [sentence, time] : mark_.term_warnings)
    all.push_back({Concern::term, fmt::format("{} (first at t = {:.4g})", sentence, time)});
  return all;
}

template <int Dim>
double Recorder<Dim>::seconds() const {
  return earlier_seconds_ + seconds_running();
}

template class Recorder<2>;
template class Recorder<3>;

}  // namespace driver
