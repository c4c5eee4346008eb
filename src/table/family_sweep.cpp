#include "table/family_sweep.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <nwbstim/family.hpp>
#include <set>

namespace nwbstim {
namespace {

/// The components that have the role `main`, or else those that may be what the sweep is for.
std::vector<const Component*> main_components(const Stimulus& stimulus,
                                              const std::set<std::string>& varying) {
  std::vector<const Component*> named;
  std::vector<const Component*> changing;
  std::vector<const Component*> others;
  for (const Component& component : stimulus.components()) {
    const bool holds = component.role() == roles::holding ||
                       (component.type().name == "offset" && component.start_time() <= 0);
    if (component.role() == roles::main) {
      named.push_back(&component);
    } else if (!holds && component.role() != roles::test_pulse) {
      (varying.contains(component.name()) ? changing : others).push_back(&component);
    }
  }
  return !named.empty() ? named : !changing.empty() ? changing : others;
}

std::set<std::string> names_of_varying(const std::vector<Stimulus>& family) {
  std::map<std::string, const Component*> first_of_name;
  std::set<std::string> varying;
  for (const Stimulus& stimulus : family) {
    for (const Component& component : stimulus.components()) {
      if (*first_of_name.try_emplace(component.name(), &component).first->second != component) {
        varying.insert(component.name());
      }
    }
  }
  return varying;
}

/// Collects how sweeps differ from one of them.
struct SweepDifferences {
  /// Levels that differ by no more than this are one level that was measured twice.
  double level_tolerance = 0;
  std::vector<std::string> found{};

  void note(const std::string& what) {
    if (std::ranges::count(found, what) == 0) {
      found.push_back(what);
    }
  }

  [[nodiscard]] bool differs(const Component& a, const Component& b,
                             const Parameter& parameter) const {
    const Value* other = find(b.parameters(), parameter.name);
    const Field* field = a.type().field(parameter.name);
    if (other == nullptr || *other == parameter.value) {
      return other == nullptr;
    }
    if (field == nullptr || field->kind != FieldKind::number || !field->scales_with_series()) {
      return true;
    }
    const double change = std::abs(*as_number(*other) - *as_number(parameter.value));
    const double span = field->unit == units::series_per_second ? a.end_time() - a.begin_time() : 1;
    return change * span > level_tolerance;
  }

  void compare(const Component& a, const Component& b, bool is_main) {
    const std::string owner = is_main ? "" : " of " + a.name();
    if (a.type().name != b.type().name) {
      note("components");
      return;
    }
    if (a.start_time() != b.start_time()) {
      note("start_time" + owner);
    }
    for (const Parameter& parameter : a.parameters()) {
      if (differs(a, b, parameter)) {
        note(parameter.name + owner);
      }
    }
    compare(a.components(), b.components(), {});
  }

  /// Components go by their names.
  void compare(const std::vector<Component>& some, const std::vector<Component>& others,
               const std::vector<const Component*>& main) {
    std::map<std::string_view, const Component*> by_name;
    for (const Component& other : others) {
      by_name.emplace(other.name(), &other);
    }
    for (const Component& component : some) {
      const bool is_main = std::ranges::count(main, &component) > 0;
      if (const auto match = by_name.extract(component.name())) {
        compare(component, *match.mapped(), is_main);
      } else if (is_main) {
        note("amplitude");  // a sweep without the main component is one where that is 0
      } else {
        note("components");
      }
    }
    if (!by_name.empty()) {
      note("components");
    }
  }
};

}  // namespace

std::vector<FamilySweep> family_sweeps(const std::vector<const SeriesReport*>& reports,
                                       const std::vector<Stimulus>& described) {
  const std::set<std::string> varying = names_of_varying(described);
  std::vector<FamilySweep> sweeps;
  for (std::size_t k = 0; k < reports.size(); ++k) {
    const std::vector<const Component*> main = main_components(described[k], varying);
    sweeps.push_back({reports[k], &described[k], main, kind_of(main)});
  }
  // A train of one pulse is a step, except among longer trains.
  const auto is_train = [](const FamilySweep& sweep) { return sweep.kind == StimulusKind::train; };
  if (std::ranges::any_of(sweeps, is_train)) {
    for (FamilySweep& sweep : sweeps) {
      if (sweep.main.size() == 1 && sweep.main.front()->type().name == "pulse_train") {
        sweep.kind = StimulusKind::train;
      }
    }
  }
  return sweeps;
}

std::vector<std::string> what_varies(const std::vector<FamilySweep>& sweeps) {
  SweepDifferences differences;
  for (const FamilySweep& sweep : sweeps) {
    if (const auto& fit = sweep.report->fit; fit && fit->verdict == Verdict::within_noise) {
      differences.level_tolerance = std::max(differences.level_tolerance, fit->rms);
    }
  }
  const FamilySweep& fullest = *std::ranges::max_element(
      sweeps, {}, [](const FamilySweep& sweep) { return sweep.stimulus->components().size(); });
  for (const FamilySweep& sweep : sweeps) {
    differences.compare(fullest.stimulus->components(), sweep.stimulus->components(), fullest.main);
  }
  return std::move(differences.found);
}

}  // namespace nwbstim
