// The library's Simulation behind a light header, so that only one file of the driver has to read the schemes.
#pragma once

#include <map>
#include <memory>
#include <meniscus/diagnostics/ledger.hpp>
#include <meniscus/model/state.hpp>
#include <string>

#include "input/case.hpp"

namespace meniscus {
template <int Dim>
class Simulation;
}

namespace driver {

/// The case must outlive it.
template <int Dim>
class Engine {
 public:
  Engine(const Case& spec, const meniscus::Mesh<Dim>& mesh);
  ~Engine();

  [[nodiscard]] meniscus::State<Dim> start();
  meniscus::Ledger advance(meniscus::State<Dim>& state, double until);
  [[nodiscard]] meniscus::Energy energy(const meniscus::State<Dim>& state) const;

  /// Whether the energy inequality is a theorem for this run.
  [[nodiscard]] bool guaranteed() const;
  [[nodiscard]] std::string why_not_guaranteed() const;
  /// The solvers' iterations, by name.
  [[nodiscard]] std::map<std::string, long> effort() const;

 private:
  const Case& spec_;
  std::unique_ptr<meniscus::Simulation<Dim>> simulation_;
};

}  // namespace driver
