#pragma once

#include <nwbstim/report.hpp>

#include "table/stimulus_kind.hpp"

namespace nwbstim {

/// One sweep of a family, with what a search looks at.
struct FamilySweep {
  const SeriesReport* report;
  const Stimulus* stimulus;
  /// Its main components. Where no role names one, those that vary in the family stand in, or else
  /// all but the holding level and the test pulse.
  std::vector<const Component*> main;
  StimulusKind kind;
};

/// `described` has the components of each report with their roles, and must outlive the result.
std::vector<FamilySweep> family_sweeps(const std::vector<const SeriesReport*>& reports,
                                       const std::vector<Stimulus>& described);

/// The parameters that differ among the sweeps: "amplitude" for one of the main component,
/// "duration of prepulse" for one of another, and "components" if the sweeps have different ones.
std::vector<std::string> what_varies(const std::vector<FamilySweep>& sweeps);

}  // namespace nwbstim
