#include "report/table_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/abf.hpp>
#include <nwbstim/limits.hpp>
#include <nwbstim/pulses.hpp>
#include <nwbstim/rounding.hpp>

namespace nwbstim {
namespace {

/// Derived values are rounded to 15 digits, so that `frequency == 50` holds for 1 / 0.02.
double tidy(double value) { return round_decimal(value, 0, 15); }

struct RowMaker {
  std::vector<Parameters>& rows;
  Parameters series;  // the columns that all rows of this series share
  double starting_time;
  double duration;

  [[nodiscard]] Parameters& new_row(const Component& component) const {
    if (rows.size() >= limits::table_rows) {
      throw InputError(
          fmt::format("it has more than the limit of {} rows; take fewer series with --series",
                      limits::table_rows));
    }
    Parameters& row = rows.emplace_back(series);
    row.push_back({"type", component.type().name});
    row.push_back({"name", component.name()});
    if (!component.role().empty()) {
      row.push_back({"role", component.role()});
    }
    return row;
  }

  void add_pulses(const Stimulus& stimulus) const {
    std::map<const std::string*, std::uint64_t>
        counts;  // a component's name is at one address for good
    const std::size_t first = rows.size();
    for_each_pulse(
        stimulus,
        [&](const Pulse& pulse, const Component& component) {
          const std::uint64_t number = ++counts[&component.name()];
          if (pulse.time + pulse.duration > time_slack) {
            Parameters& row = new_row(component);
            row.insert(row.end(), {{"pulse", number},
                                   {"time", tidy(pulse.time)},
                                   {"session_time", tidy(starting_time + pulse.time)},
                                   {"duration", tidy(pulse.duration)},
                                   {"amplitude", pulse.amplitude},
                                   {"unit", stimulus.unit()}});
            if (stimulus.unit() == units::amperes) {
              row.push_back({"charge", tidy(pulse.amplitude * pulse.duration)});
            }
          }
        },
        duration);
    std::stable_sort(rows.begin() + static_cast<std::ptrdiff_t>(first), rows.end(),
                     [](const Parameters& a, const Parameters& b) {
                       return std::get<double>(*find(a, "time")) <
                              std::get<double>(*find(b, "time"));
                     });
  }

  void add_components(const std::vector<Component>& components, const Component* parent,
                      const std::string& parent_path, double origin,
                      const std::string& parent_unit) const {
    for (const auto& component : components) {
      const std::string unit =
          parent != nullptr ? parent->unit_of(component, parent_unit) : parent_unit;
      const double onset = origin + component.start_time();
      Parameters& row = new_row(component);
      row.insert(row.end(), {{"parent", parent_path},
                             {"description", component.description()},
                             {"unit", unit},
                             {"start_time", component.start_time()},
                             {"time", tidy(onset)},
                             {"session_time", tidy(starting_time + onset)}});
      for (const auto& [name, value] : component.parameters()) {
        // A lab's parameter may be called as one of our columns is.
        row.push_back({find(row, name) == nullptr && name != "charge"
                           ? name
                           : component.type().name + "_" + name,
                       value});
      }
      for (const auto& [name, value] : component.derived()) {
        row.push_back({name, tidy(std::get<double>(value))});
      }
      if (unit == units::amperes) {
        add_charge(row, component, origin);
      }
      add_components(component.components(), &component,
                     (parent_path.empty() ? "" : parent_path + "/") + component.name(), onset,
                     unit);
    }
  }

  /// What it delivered while the series ran.
  void add_charge(Parameters& row, const Component& component, double origin) const {
    try {
      row.push_back(
          {"charge", round_decimal(integral(component, -origin, duration - origin), 0, 12)});
    } catch (const CheckError&) {
      return;  // a type without a waveform has no charge
    }
  }
};

}  // namespace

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

Table rows_of_file(const std::filesystem::path& path, const TableOptions& options) {
  Table table;
  const auto file =
      looks_like_abf(path) ? std::nullopt : std::make_optional<NwbFile>(path, options.types);
  for (const Series& series :
       file ? file->series(options.selection) : AbfFile(path).require_series(options.selection)) {
    if (!series.error.empty()) {
      table.errors.push_back(series.error);
    }
    if (!series.stimulus) {
      continue;
    }
    RowMaker maker{table.rows,
                   {{"file", path.string()}, {"series", series.name}, {"path", series.path}},
                   series.starting_time,
                   series.duration};
    if (series.sweep_number) {
      maker.series.push_back({"sweep_number", *series.sweep_number});
    }
    if (series.is_range) {
      maker.series.push_back({"first_sample", static_cast<std::uint64_t>(series.first_sample)});
    }
    if (series.column) {
      maker.series.push_back({"column", static_cast<std::uint64_t>(*series.column)});
    }
    try {
      if (options.pulses) {
        maker.add_pulses(*series.stimulus);
      } else {
        maker.add_components(series.stimulus->components(), nullptr, "", 0, series.unit);
      }
    } catch (const Error& error) {
      table.errors.push_back(fmt::format("{}: {}: {}", path.string(), series.path, error.what()));
    }
  }
  if (file && !options.pulses && !options.selection.sweep) {
    for (const VisualProtocol& visual : file->visual_protocols(options.selection.pattern)) {
      const RowMaker maker{
          table.rows,
          {{"file", path.string()}, {"series", visual.name}, {"path", visual.path}},
          visual.starting_time,
          formula::forever};
      maker.add_components(visual.stimuli.components(), nullptr, "", 0, "");
    }
  }
  return table;
}

}  // namespace nwbstim
