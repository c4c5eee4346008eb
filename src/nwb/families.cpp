// Says which sweeps of a file belong together.
#include <algorithm>
#include <map>
#include <nwbstim/nwb_file.hpp>

#include "support/series_names.hpp"

namespace nwbstim {
namespace {

/// Any number in a name may count its sweeps, except in the channel of "sweep_001_digital 3".
std::string without_sweep_number(std::string name) {
  const std::string_view digits = "0123456789";
  if (const auto channel = channel_in(name);
      channel && channel->find_first_not_of("_0123456789") != std::string::npos) {
    return name_of_sweep(0, *channel);
  }
  std::erase_if(name, [&](char c) { return digits.find(c) != std::string_view::npos; });
  return name;
}

}  // namespace

std::vector<std::vector<std::size_t>> families(const std::vector<Series>& series) {
  using Key = std::tuple<std::string, std::string, SeriesKind, std::string, std::string, double,
                         std::optional<std::int64_t>, std::string>;
  std::map<Key, std::vector<std::size_t>> places;
  std::vector<std::vector<std::size_t>> all;
  for (std::size_t i = 0; i < series.size(); ++i) {
    const Series& one = series[i];
    const std::string stem = one.electrode.empty() ? without_sweep_number(one.name) : "";
    auto& candidates = places[{one.stimulus_description, one.electrode, one.kind, one.unit,
                               one.site, one.wavelength, one.column, stem}];
    // Series that are played together, such as the parts of a field, are different outputs.
    const auto runs_beside = [&](std::size_t family) {
      const Series& last = series[all[family].back()];
      return one.electrode.empty() && !one.nwb_type.empty() &&
             one.kind == SeriesKind::time_series && last.starting_time == one.starting_time;
    };
    auto family = std::ranges::find_if_not(candidates, runs_beside);
    if (family == candidates.end()) {
      family = candidates.insert(family, all.size());
      all.emplace_back();
    }
    all[*family].push_back(i);
  }
  return all;
}

}  // namespace nwbstim
