// Turns the series of a file back into the protocol that would create them.
#include "report/series_protocol.hpp"

#include <algorithm>
#include <nwbstim/report.hpp>
#include <nwbstim/rounding.hpp>
#include <set>

#include "support/series_names.hpp"

namespace nwbstim {
namespace {

/// "sweep_001_LED" is of the channel "LED". Other series go by their electrode, or their own name.
std::string channel_name_of(const Series& first) {
  return channel_in(first.name).value_or(first.electrode.empty() ? first.name : first.electrode);
}

bool are_simultaneous(const Series& a, const Series& b) {
  return a.sweep_number && b.sweep_number ? a.sweep_number == b.sweep_number
                                          : a.starting_time == b.starting_time;
}

/// Channels are needed for several electrodes, and for a device that runs beside an electrode.
bool needs_channels(const std::vector<Series>& all) {
  const auto differ = [](const Series& a, const Series& b) {
    return a.electrode != b.electrode && are_simultaneous(a, b);
  };
  std::set<std::string> electrodes;
  std::ranges::transform(all, std::inserter(electrodes, electrodes.end()), &Series::electrode);
  electrodes.erase("");
  return electrodes.size() > 1 || std::ranges::adjacent_find(all, differ) != all.end();
}

void assign_channels(const std::vector<Series>& all, std::vector<Sweep>& sweeps) {
  for (const auto& family : families(all)) {
    for (const std::size_t i : family) {
      sweeps[i].channel = channel_name_of(all[family.front()]);
      sweeps[i].electrode = all[i].electrode;
    }
  }
  std::set<std::string> together;
  for (std::size_t i = 0; i < all.size(); ++i) {
    Sweep& sweep = sweeps[i];
    sweep.simultaneous =
        i > 0 && are_simultaneous(all[i - 1], all[i]) && !together.contains(sweep.channel);
    if (sweep.simultaneous) {
      sweep.starting_time.reset();
    } else {
      together.clear();
    }
    together.insert(sweep.channel);
  }
}

}  // namespace

Sweep sweep_of(const Series& series) {
  const bool named = !names_no_protocol(series.stimulus_description);
  // A protocol has no timestamps. Their mean rate is the nearest that it can say.
  const double mean_rate =
      series.duration > 0
          ? round_decimal(static_cast<double>(series.n_samples) / series.duration, 0, 9)
          : 0;
  const double rate = series.rate > 0 ? series.rate : mean_rate;
  const double duration = series.rate > 0 ? round_decimal(series.duration, 0, 14)
                                          : round_decimal(series.duration, 0, 9);
  const bool is_sweep = series.kind == SeriesKind::current_clamp ||
                        series.kind == SeriesKind::voltage_clamp || series.nwb_type.empty();
  Sweep sweep{.name = named ? series.stimulus_description : "",
              .kind = series.kind,
              .stimulus = series.stimulus.value_or(Stimulus(std::vector<Component>{}, series.unit)),
              .rate = rate,
              .duration = duration,
              .site = series.site,
              .wavelength = series.wavelength};
  // Other series are told apart by name, and may run together, as the parts of a field do.
  if (!is_sweep) {
    sweep.series = series.name;
    sweep.starting_time = series.starting_time;
  }
  return sweep;
}

Protocol to_protocol(const std::vector<SeriesReport>& reports) {
  std::vector<Series> described;
  Protocol protocol;
  for (const SeriesReport& report : reports) {
    if (report.series.stimulus) {
      described.push_back(report.series);
      protocol.sweeps.push_back(sweep_of(report.series));
    }
  }
  if (needs_channels(described)) {
    assign_channels(described, protocol.sweeps);
  }
  return protocol;
}

}  // namespace nwbstim
