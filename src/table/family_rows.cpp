#include "table/family_rows.hpp"

#include <algorithm>
#include <nwbstim/family.hpp>

#include "protocol/series_types.hpp"
#include "support/strings.hpp"
#include "table/family_sweep.hpp"

namespace nwbstim {
namespace {

/// A flat sweep, or one that has no known kind, goes with the kind that has the most sweeps.
std::map<StimulusKind, std::vector<FamilySweep>> by_kind(const std::vector<FamilySweep>& sweeps) {
  const auto is_distinct = [](StimulusKind kind) {
    return kind != StimulusKind::flat && kind != StimulusKind::other;
  };
  std::map<StimulusKind, std::size_t> counts;
  for (const FamilySweep& sweep : sweeps) {
    ++counts[sweep.kind];
  }
  const StimulusKind usual = std::ranges::max_element(counts, {}, [&](const auto& entry) {
                               return std::pair(entry.first != StimulusKind::flat, entry.second);
                             })->first;
  std::map<StimulusKind, std::vector<FamilySweep>> groups;
  for (const FamilySweep& sweep : sweeps) {
    groups[is_distinct(sweep.kind) ? sweep.kind : usual].push_back(sweep);
  }
  return groups;
}

/// The numbers of a family, from each of its sweeps.
struct FamilyValues {
  std::vector<double> holding, start_time, duration, frequency, amplitude, level;

  void add(const FamilySweep& sweep) {
    const std::optional<double> rest = holding_level(*sweep.stimulus);
    holding.push_back(rest.value_or(0));
    if (sweep.main.empty()) {
      amplitude.push_back(0);
      level.push_back(rest.value_or(0));
      return;
    }
    for (const Component* component : sweep.main) {
      add_amplitudes(*component, 1);
      for (const Parameter& one :
           rest ? absolute_levels(*component, *sweep.stimulus) : absolute_levels(*component, 0.0)) {
        level.push_back(std::get<double>(one.value));
      }
    }
    const auto of_its_kind = std::ranges::find(sweep.main, sweep.kind,
                                               [](const Component* one) { return kind_of({one}); });
    const Component& first = of_its_kind == sweep.main.end() ? *sweep.main.front() : **of_its_kind;
    start_time.push_back(first.start_time());
    const double end =
        std::min(first.end_time(), std::max(sweep.report->series.duration, first.start_time()));
    duration.push_back(round_decimal(end - first.start_time(), end));
    if (const auto rate = stated_number(first, "frequency")) {
      frequency.push_back(tidy_cell(*rate));
    }
  }

  static std::optional<double> stated_number(const Component& component, std::string_view name) {
    const Value* value = find(component.parameters(), name);
    value = value != nullptr ? value : find(component.derived(), name);
    return value != nullptr ? as_number(*value) : std::nullopt;
  }

  /// Every parameter in the unit of the series is an amplitude. A component without one has those
  /// of its children.
  void add_amplitudes(const Component& component, double gain) {
    const std::size_t before = amplitude.size();
    for (const auto* list : {&component.parameters(), &component.derived()}) {
      for (const auto& [name, value] : *list) {
        const Field* field = component.type().field(name);
        const auto* values = std::get_if<std::vector<double>>(&value);
        if (field == nullptr || field->unit != units::series) {
          continue;
        }
        if (values != nullptr && !values->empty()) {
          const auto [least, most] = std::ranges::minmax(*values);
          amplitude.insert(amplitude.end(), {gain * least, gain * most});
        } else if (const auto number = as_number(value)) {
          amplitude.push_back(gain * *number);
        }
      }
    }
    if (amplitude.size() > before) {
      return;
    }
    for (const Component& child : component.components()) {
      if (component.unit_of(child, units::series) == units::series) {
        add_amplitudes(child, gain * stated_number(component, "gain").value_or(1));
      }
    }
  }
};

/// The middle one, which is the value of an actual sweep.
void add_median(TableRow& row, std::string column, std::vector<double> values,
                std::string_view unit) {
  if (!values.empty()) {
    std::ranges::sort(values);
    row.add(std::move(column), values[(values.size() - 1) / 2], unit);
  }
}

void add_range(TableRow& row, const std::string& name, const std::vector<double>& values,
               std::string_view unit) {
  if (!values.empty()) {
    row.add("min_" + name, tidy_cell(std::ranges::min(values)), unit);
    row.add("max_" + name, tidy_cell(std::ranges::max(values)), unit);
  }
}

TableRow row_of_family(const std::string& file, StimulusKind kind,
                       const std::vector<FamilySweep>& sweeps) {
  const Series& first = sweeps.front().report->series;
  FamilyValues values;
  std::optional<Verdict> worst;
  for (const FamilySweep& sweep : sweeps) {
    if (sweep.kind == kind || sweep.kind == StimulusKind::flat) {
      values.add(sweep);
    }
    if (sweep.report->fit) {
      worst = std::max(worst.value_or(Verdict::exact), sweep.report->fit->verdict);
    }
  }
  TableRow row;
  row.add("file", file);
  row.add_if_given("electrode", first.electrode);
  row.add_if_given("protocol_name", first.stimulus_description);
  row.add_if_given("clamp", std::string(clamp_name(first.kind)));
  row.add("kind", std::string(stimulus_kind_names.at(static_cast<std::size_t>(kind))));
  row.add("n_sweeps", static_cast<std::uint64_t>(sweeps.size()));
  row.add("unit", first.unit);
  add_median(row, "holding", values.holding, first.unit);
  add_median(row, "start_time", values.start_time, units::seconds);
  add_median(row, "duration", values.duration, units::seconds);
  add_range(row, "amplitude", values.amplitude, first.unit);
  add_range(row, "level", values.level, first.unit);
  add_median(row, "frequency", values.frequency, units::hertz);
  row.add("varies", joined(what_varies(sweeps), ", "));
  row.add_if_given("verdict", worst ? std::string(to_string(*worst)) : "");
  row.add("series", first.name);
  return row;
}

}  // namespace

std::vector<TableRow> family_rows(const std::string& file,
                                  const std::vector<SeriesReport>& sweeps) {
  std::vector<Series> series;
  std::ranges::transform(sweeps, std::back_inserter(series), &SeriesReport::series);
  std::vector<TableRow> rows;
  for (const std::vector<std::size_t>& places : families(series)) {
    std::vector<const SeriesReport*> reports;
    std::vector<Stimulus> stimuli;
    for (const std::size_t i : places) {
      reports.push_back(&sweeps[i]);
      stimuli.push_back(*series[i].stimulus);
    }
    stimuli = with_roles(std::move(stimuli));
    for (const auto& [kind, group] : by_kind(family_sweeps(reports, stimuli))) {
      rows.push_back(row_of_family(file, kind, group));
    }
  }
  return rows;
}

std::vector<std::string> family_columns() {
  return {"file",      "electrode", "protocol_name", "clamp",    "kind",          "n_sweeps",
          "unit",      "holding",   "start_time",    "duration", "min_amplitude", "max_amplitude",
          "min_level", "max_level", "frequency",     "varies",   "verdict",       "series"};
}

}  // namespace nwbstim
