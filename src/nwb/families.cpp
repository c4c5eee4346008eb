// Says which sweeps of a file belong together.
#include <algorithm>
#include <map>
#include <nwbstim/nwb_file.hpp>

namespace nwbstim {

std::vector<std::vector<std::size_t>> families(const std::vector<Series>& series) {
  using Key = std::tuple<std::string, std::string, SeriesKind, std::string, std::string, double,
                         std::optional<std::int64_t>, std::string>;
  std::map<Key, std::vector<std::size_t>> places;
  std::vector<std::vector<std::size_t>> all;
  for (std::size_t i = 0; i < series.size(); ++i) {
    const Series& one = series[i];
    std::string stem = one.electrode.empty() ? one.name : "";
    std::erase_if(stem, [](char c) { return c >= '0' && c <= '9'; });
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
