#include "nwb/intervals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>
#include <nwbstim/limits.hpp>
#include <nwbstim/render.hpp>
#include <nwbstim/rounding.hpp>
#include <ranges>

#include "nwb/sweeps.hpp"
#include "nwb/table_writer.hpp"

namespace nwbstim {
namespace {

/// The table is known by this text, which outlasts an export with PyNWB. So it must never change.
const std::string intervals_description =
    "When each component of the stimulus was played. Written by nwbstim from the components.";

constexpr std::array interval_members{
    "component_name", "component_type", "id",         "parent_component", "role",
    "start_time",     "stop_time",      "sweep_name", "timeseries",       "timeseries_index"};

/// Lists the components of one sweep.
struct IntervalMaker {
  std::vector<ComponentInterval>& rows;
  const Series& series;
  const Trace& trace;
  h5::Address address;

  /// The first sample of the stored series that is at or after an edge, by the format's rule.
  [[nodiscard]] std::int32_t sample_at(double time) const {
    const auto is_before = [&](std::int64_t sample) {
      double stamp = 0;
      trace.read_times(sample, {&stamp, 1});
      return stamp < time - time_slack;
    };
    const auto samples = std::views::iota(std::int64_t{0}, trace.n_samples);
    const std::int64_t sample =
        series.first_sample +
        (trace.rate > 0 ? std::min(edge_sample(time, trace.rate), trace.n_samples)
                        : static_cast<std::int64_t>(
                              std::ranges::partition_point(samples, is_before) - samples.begin()));
    if (sample > std::numeric_limits<std::int32_t>::max()) {
      throw CheckError(fmt::format(
          "{}: a table of intervals cannot refer to sample {}, because NWB's limit is 2147483647",
          series.path, sample));
    }
    return static_cast<std::int32_t>(sample);
  }

  /// Each is cut to the time from `begin` to `end`, in which its parent is played.
  void add(const std::vector<Component>& components, const std::string& parent, double origin,
           double begin, double end) const {
    for (const Component& component : components) {
      const double start = std::max(begin, origin + component.begin_time());
      const double stop = std::min(end, origin + component.end_time());
      if (!(stop > start + time_slack)) {
        continue;
      }
      if (rows.size() >= limits::table_rows) {
        throw CheckError(fmt::format("a table of intervals would pass the limit of {} rows",
                                     limits::table_rows));
      }
      const std::int32_t first = sample_at(start);
      rows.push_back({round_decimal(series.starting_time + start, 0),
                      round_decimal(series.starting_time + stop, 0),
                      component.name(),
                      component.type().name,
                      component.role(),
                      parent,
                      series.name,
                      {first, sample_at(stop) - first, address}});
      add(component.components(), (parent.empty() ? "" : parent + "/") + component.name(),
          origin + component.start_time(), start, stop);
    }
  }
};

template <class T>
std::vector<T> interval_column(const std::vector<ComponentInterval>& rows,
                               T ComponentInterval::* member) {
  std::vector<T> values;
  std::ranges::transform(rows, std::back_inserter(values), member);
  return values;
}

}  // namespace

std::vector<ComponentInterval> component_intervals(const NwbFile& file) {
  std::vector<ComponentInterval> rows;
  for (const StoredSweep& sweep : select_sweeps(file.contents(), {}, Purpose::read)) {
    if (const Series& series = sweep.series; series.stimulus && !sweep.found->is_template) {
      const Trace trace = file.trace(series);
      IntervalMaker{rows, series, trace, sweep.found->address}.add(series.stimulus->components(),
                                                                   "", 0, 0, series.duration);
    }
  }
  std::ranges::stable_sort(rows, {}, &ComponentInterval::start_time);
  return rows;
}

bool has_own_intervals(const h5::Object& root) {
  const auto table = root.child(intervals_path);
  return table && table->text("description") == intervals_description &&
         std::ranges::all_of(table->links(), [](const h5::Link& link) {
           return std::ranges::count(interval_members, link.name) > 0;
         });
}

void write_intervals(const h5::Object& root, const std::vector<ComponentInterval>& rows) {
  using Row = ComponentInterval;
  const auto times = [&](double Row::* member) {
    return h5::Data::numbers(interval_column(rows, member));
  };
  const auto texts = [&](std::string Row::* member) {
    return h5::Data::texts(interval_column(rows, member));
  };
  // PyNWB warns of a column that is called "name" or "parent" each time that it opens the file.
  TableWriter(root).write(
      require_root_group(root, "intervals"), components_group, "TimeIntervals",
      intervals_description, rows.size(),
      {{"start_time", "When the component begins, in seconds.", times(&Row::start_time)},
       {"stop_time", "When it ends, in seconds.", times(&Row::stop_time)},
       {"component_name", "The name of the component.", texts(&Row::name)},
       {"component_type", "Its type, such as square_pulse.", texts(&Row::type)},
       {"role", "What it does in the experiment, if that is stated.", texts(&Row::role)},
       {"parent_component", "The components that it is nested in, if any.", texts(&Row::parent)},
       {"sweep_name", "The sweep that it belongs to.", texts(&Row::sweep)},
       {.name = "timeseries",
        .description = "The samples of the stimulus series that it covers.",
        .values = h5::Data::stretches(interval_column(rows, &Row::samples)),
        .is_ragged = true,
        .refers_to_samples = true}});
}

void remove_intervals(const h5::Object& root) {
  root.remove(intervals_path);
  release_root_group(root, "intervals");
}

}  // namespace nwbstim
