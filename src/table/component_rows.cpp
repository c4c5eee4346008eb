#include "table/component_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/family.hpp>
#include <nwbstim/limits.hpp>
#include <nwbstim/pulses.hpp>

namespace nwbstim {
namespace {

/// For the event of a random train that is not flat, such as a synaptic current: the length of the
/// square pulse that has its amplitude and its charge.
std::optional<double> equivalent_width(const Component& event) {
  const auto* segments = std::get_if<formula::Segments>(&event.formula());
  const Value* amplitude = find(event.parameters(), "amplitude");
  const double height = amplitude != nullptr ? as_number(*amplitude).value_or(0) : 0;
  if ((segments != nullptr && segments->are_pulses) || height == 0 ||
      !std::isfinite(event.end_time())) {
    return std::nullopt;
  }
  return integral(event, event.begin_time(), event.end_time()) / height;
}

constexpr std::string_view coulombs = "coulombs";

struct RowMaker {
  std::vector<TableRow>& rows;
  TableRow shared;  ///< the columns that all rows of this sweep have
  const Stimulus& stimulus;
  double starting_time;
  double duration;

  [[nodiscard]] TableRow& new_row(const Component& component) const {
    if (rows.size() >= limits::table_rows) {
      throw InputError(
          fmt::format("it has more than the limit of {} rows; take fewer series with `pattern`",
                      limits::table_rows));
    }
    TableRow& row = rows.emplace_back(shared);
    row.add("type", component.type().name);
    row.add("name", component.name());
    row.add_if_given("role", component.role());
    return row;
  }

  void add_onset(TableRow& row, double time) const {
    row.add("time", tidy_cell(time), units::seconds);
    row.add("session_time", tidy_cell(starting_time + time), units::seconds);
  }

  void add_pulses() const {
    // A component's name is at one address for good.
    std::map<const std::string*, std::uint64_t> counts;
    std::map<const std::string*, Parameters> levels;
    std::map<const std::string*, double> widths;
    const std::size_t first = rows.size();
    const auto add = [&](const Pulse& pulse, const Component& component) {
      const std::uint64_t number = ++counts[&component.name()];
      if (number == 1) {
        levels[&component.name()] = absolute_levels(component, stimulus);
        if (const auto width = equivalent_width(component)) {
          widths[&component.name()] = *width;
        }
      }
      if (pulse.time + pulse.duration > time_slack) {
        TableRow& row = new_row(component);
        row.add("pulse", number);
        add_onset(row, pulse.time);
        row.add("duration", tidy_cell(pulse.duration), units::seconds);
        row.add("amplitude", pulse.amplitude, stimulus.unit());
        row.add("unit", stimulus.unit());
        if (stimulus.unit() == units::amperes) {
          const auto width = widths.find(&component.name());
          row.add(
              "charge",
              tidy_cell(pulse.amplitude * (width != widths.end() ? width->second : pulse.duration)),
              coulombs);
        }
        if (const Value* level = find(levels[&component.name()], "level")) {
          row.add("level", *level, stimulus.unit());
        }
      }
    };
    for_each_pulse(stimulus, add, duration);
    std::stable_sort(rows.begin() + static_cast<std::ptrdiff_t>(first), rows.end(),
                     [](const TableRow& a, const TableRow& b) {
                       return std::get<double>(*find(a.cells, "time")) <
                              std::get<double>(*find(b.cells, "time"));
                     });
  }

  void add_components(const std::vector<Component>& components, const Component* parent,
                      const std::string& parent_path, double origin,
                      const std::string& parent_unit) const {
    for (const auto& component : components) {
      const std::string unit =
          parent != nullptr ? parent->unit_of(component, parent_unit) : parent_unit;
      const double onset = origin + component.start_time();
      TableRow& row = new_row(component);
      row.add("parent", parent_path);
      row.add("description", component.description());
      row.add("unit", unit);
      row.add("start_time", component.start_time(), units::seconds);
      add_onset(row, onset);
      add_parameters(row, component, unit);
      if (unit == units::amperes) {
        add_charge(row, component, origin);
      }
      add_components(component.components(), &component,
                     (parent_path.empty() ? "" : parent_path + "/") + component.name(), onset,
                     unit);
    }
  }

  void add_parameters(TableRow& row, const Component& component, const std::string& unit) const {
    const auto unit_of = [&](const std::string& name) {
      const Field* field = component.type().field(name);
      return field == nullptr ? "" : field->unit_in(unit);
    };
    for (const auto& [name, value] : component.parameters()) {
      // A lab's parameter may be called as one of our columns is.
      const bool is_free = find(row.cells, name) == nullptr && name != "charge";
      row.add(is_free ? name : component.type().name + "_" + name, value, unit_of(name));
    }
    for (const auto& [name, value] : component.derived()) {
      row.add(name, tidy_cell(std::get<double>(value)), unit_of(name));
    }
    for (const auto& [name, value] : absolute_levels(component, stimulus)) {
      row.add(name, value, unit);
    }
  }

  /// What it delivered while the series ran.
  void add_charge(TableRow& row, const Component& component, double origin) const {
    try {
      row.add("charge", round_decimal(integral(component, -origin, duration - origin), 0, 12),
              coulombs);
    } catch (const CheckError&) {
      return;  // a type without a waveform has no charge
    }
  }
};

TableRow place_columns(const std::string& file, const std::string& name, const std::string& path) {
  TableRow row;
  row.add("file", file);
  row.add("series", name);
  row.add("path", path);
  return row;
}

RowMaker maker_for(std::vector<TableRow>& rows, const std::string& file,
                   const SeriesReport& sweep) {
  const Series& series = sweep.series;
  TableRow shared = place_columns(file, series.name, series.path);
  if (series.sweep_number) {
    shared.add("sweep_number", *series.sweep_number);
  }
  if (series.is_range) {
    shared.add("first_sample", static_cast<std::uint64_t>(series.first_sample));
  }
  if (series.column) {
    shared.add("column", static_cast<std::uint64_t>(*series.column));
  }
  shared.add_if_given("electrode", series.electrode);
  shared.add_if_given("protocol_name", series.stimulus_description);
  if (sweep.fit) {
    shared.add("verdict", std::string(to_string(sweep.fit->verdict)));
  }
  return {rows, std::move(shared), *series.stimulus, series.starting_time, series.duration};
}

}  // namespace

void add_component_rows(std::vector<TableRow>& rows, const std::string& file,
                        const SeriesReport& sweep) {
  maker_for(rows, file, sweep)
      .add_components(sweep.series.stimulus->components(), nullptr, "", 0, sweep.series.unit);
}

void add_component_rows(std::vector<TableRow>& rows, const std::string& file,
                        const VisualProtocol& visual) {
  const RowMaker maker{rows, place_columns(file, visual.name, visual.path), visual.stimuli,
                       visual.starting_time, formula::forever};
  maker.add_components(visual.stimuli.components(), nullptr, "", 0, "");
}

void add_pulse_rows(std::vector<TableRow>& rows, const std::string& file,
                    const SeriesReport& sweep) {
  maker_for(rows, file, sweep).add_pulses();
}

std::vector<std::string> leading_columns(bool pulses) {
  std::vector<std::string> columns{"file", "series", "sweep_number", "type", "name"};
  if (pulses) {
    columns.insert(columns.end(),
                   {"pulse", "time", "session_time", "duration", "amplitude", "unit", "charge"});
  } else {
    columns.insert(columns.end(), {"parent", "unit", "start_time", "duration", "amplitude",
                                   "frequency", "charge"});
  }
  return columns;
}

std::vector<std::string> further_columns(bool pulses, const TypeCatalog& types) {
  std::vector<std::string> columns{"path",          "description",  "time",   "session_time",
                                   "role",          "first_sample", "column", "electrode",
                                   "protocol_name", "verdict",      "level"};
  if (pulses) {
    return columns;
  }
  columns.insert(columns.end(), {"initial_level", "final_level"});
  for (const TypePointer& type : types.types()) {
    std::ranges::transform(type->fields, std::back_inserter(columns), &Field::name);
    std::ranges::transform(type->alternatives, std::back_inserter(columns), &Field::name);
  }
  return columns;
}

}  // namespace nwbstim
