// The library's Simulation behind a light header, so that few files of the driver have to read the schemes.
#pragma once

#include <memory>
#include <meniscus/measure/guarantee.hpp>
#include <meniscus/measure/ledger.hpp>
#include <meniscus/model/state.hpp>
#include <meniscus/solvers/options.hpp>

#include "input/case.hpp"

namespace driver {

template <int Dim>
class Engine {
 public:
  virtual ~Engine() = default;

  [[nodiscard]] virtual std::pair<meniscus::State<Dim>, meniscus::Energy> start() = 0;
  virtual meniscus::Ledger advance(meniscus::State<Dim>& state, double until) = 0;

  [[nodiscard]] virtual meniscus::Guarantee guarantee() const = 0;
  [[nodiscard]] virtual meniscus::SolverEffort effort() const = 0;
};

/// The mesh may be a part. The case must outlive it.
template <int Dim>
std::unique_ptr<Engine<Dim>> make_engine(const Case& spec, const meniscus::Mesh<Dim>& mesh);

}  // namespace driver
