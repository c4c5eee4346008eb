// Tells the times, row numbers and series of a text table apart.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/error.hpp>

#include "formats/waveforms/clock.hpp"
#include "formats/waveforms/columns.hpp"
#include "formats/waveforms/layout.hpp"
#include "formats/waveforms/readers.hpp"

namespace nwbstim::waveforms {
namespace {

enum class Role { series, time, unused };

bool counts_rows(const Column& column) {
  const auto& values = column.values;
  const auto skips = [](double a, double b) { return b != a + 1; };
  return values.size() > 1 && values[0] == std::floor(values[0]) &&
         std::ranges::adjacent_find(values, skips) == values.end();
}

std::vector<Column> unscaled_columns(const Layout& layout, std::string_view source) {
  std::vector<Column> columns(layout.headings.size());
  read_columns(layout, columns, source);
  return columns;
}

class Table {
 public:
  Table(std::string_view text, const std::string& source, const WaveformOptions& options)
      : source_(source),
        options_(options),
        layout_(find_layout(text, source)),
        where_(place(source, layout_.line)) {}

  std::vector<Trace> traces() {
    find_roles();
    read_in_si();
    std::vector<Trace> traces;
    const auto first_time = std::ranges::find(roles_, Role::time) - roles_.begin();
    auto time = static_cast<std::size_t>(first_time);
    check_units(time);
    Trace clock = time < roles_.size() ? clock_at(time) : clock_of(options_, source_);
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (roles_[i] == Role::time && i != time) {  // tables of (time, value) pairs side by side
        clock = clock_at(time = i);
      } else if (roles_[i] == Role::series && !columns_[i].values.empty()) {
        if (time < roles_.size()) {
          trim_to_times(columns_[i].values, columns_[time].values.size());
        }
        traces.push_back(trace_at(i, clock));
      }
    }
    if (traces.empty()) {
      throw InputError(fmt::format("{}: has no column of samples beside its times", where_));
    }
    return traces;
  }

 private:
  /// Columns that have no telling name are judged by their values.
  void find_roles() {
    const auto& headings = layout_.headings;
    for (const Heading& heading : headings) {
      roles_.push_back(heading.is_time() ? Role::time : Role::series);
    }
    const auto has_time = [&] { return std::ranges::count(roles_, Role::time) > 0; };
    if (headings.size() == 1 || !headings[0].unit.empty() || roles_[0] == Role::time) {
      return;
    }
    const std::vector<Column> printed = unscaled_columns(layout_, source_);
    const bool named = !headings[0].name.empty() || !headings[1].name.empty();
    const bool declared = !options_.time_unit.empty();
    // Times in whole milliseconds look like row numbers, so `--time-unit` decides.
    const bool is_index = headings[0].may_be_index() && counts_rows(printed[0]) &&
                          (has_time() || headings[0].name == "index" || (named && !declared));
    if (is_index) {
      roles_[0] = Role::unused;
    }
    const std::size_t first = is_index ? 1 : 0;
    if (!has_time() && first + 1 < headings.size() &&
        (declared || (headings[first].may_be_index() && looks_like_time(printed[first].values)))) {
      roles_[first] = Role::time;
    }
  }

  /// Where some series give their unit and others do not, `--unit` is for the others.
  void read_in_si() {
    const auto& headings = layout_.headings;
    bool some_lack_unit = false;
    for (std::size_t i = 0; i < headings.size(); ++i) {
      some_lack_unit = some_lack_unit || (roles_[i] == Role::series && headings[i].unit.empty() &&
                                          !headings[i].name.empty());
    }
    for (std::size_t i = 0; i < headings.size(); ++i) {
      const bool exempt = some_lack_unit && !headings[i].unit.empty();
      units_.push_back(
          roles_[i] != Role::series
              ? std::nullopt
              : settle_unit(headings[i].unit, exempt ? "" : options_.unit, "`unit`", where_));
      columns_.push_back({.power = units_[i] ? units_[i]->power : 0});
    }
    read_columns(layout_, columns_, source_);
  }

  void check_units(std::size_t time) const {
    const bool timed = time < roles_.size();
    const bool has_clock =
        options_.rate || (timed && !(layout_.headings[time].unit + options_.time_unit).empty());
    for (std::size_t i = 0; i < roles_.size(); ++i) {
      if (roles_[i] == Role::series && !columns_[i].values.empty() && !units_[i]) {
        const std::string& name = layout_.headings[i].name;
        ask_for_unit(where_, name.empty() ? "its values" : quoted_cell(name),
                     has_clock ? ""
                     : timed   ? "`time_unit`"
                               : "`rate`");
      }
    }
  }

  Trace clock_at(std::size_t index) {
    std::vector<double>& times = columns_[index].values;
    while (!times.empty() && std::isnan(times.back())) {
      times.pop_back();
    }
    if (times.empty()) {
      throw InputError(fmt::format("{}: the column of times is empty", where_));
    }
    return clock_of({.times = times,
                     .rounding = columns_[index].digits.rounding(),
                     .unit = layout_.headings[index].unit,
                     .where = where_,
                     .place_of_sample = [&](std::size_t i) { return place_of_sample(i); }},
                    options_);
  }

  void trim_to_times(std::vector<double>& values, std::size_t n_times) const {
    for (; values.size() > n_times; values.pop_back()) {
      if (!std::isnan(values.back())) {
        throw InputError(fmt::format("{}: the time is missing", place_of_sample(n_times)));
      }
    }
  }

  Trace trace_at(std::size_t index, const Trace& clock) {
    Column& column = columns_[index];
    Precision precision = column.digits.precision_of(column.values);
    precision.step *= units_[index]->factor;
    for (double& value : column.values) {
      value *= units_[index]->factor;
    }
    Trace trace = make_trace(std::move(column.values), 1.0, units_[index]->name, precision);
    trace.name = layout_.headings[index].name;
    trace.rate = clock.rate;
    trace.read_times = clock.read_times;
    return trace;
  }

  [[nodiscard]] std::string place_of_sample(std::size_t sample) const {
    return place(source_, line_of_sample(layout_.data, sample));
  }

  const std::string& source_;
  const WaveformOptions& options_;
  Layout layout_;
  std::string where_;
  std::vector<Role> roles_;
  std::vector<std::optional<Unit>> units_;
  std::vector<Column> columns_;
};

}  // namespace

std::vector<Trace> read_table(std::string_view text, const std::string& source,
                              const WaveformOptions& options) {
  return Table(text, source, options).traces();
}

}  // namespace nwbstim::waveforms
