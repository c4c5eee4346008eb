#include "nwb/matching.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nwbstim/quantity.hpp>
#include <nwbstim/text.hpp>

#include "support/strings.hpp"

namespace nwbstim {
namespace {

/// The sweeps of one channel of a protocol, and the series that they describe.
struct MatchedChannel {
  std::vector<const Sweep*> sweeps{};
  std::vector<std::string> series_names{};
  std::vector<StoredSweep> stored{};

  [[nodiscard]] const Sweep& first() const { return *sweeps.front(); }
  [[nodiscard]] const Sweep* sweep_for(std::size_t k) const {
    return sweeps[sweeps.size() == 1 ? 0 : k];
  }
};

/// The series of one electrode, or of one light or other device.
using OutputSeries = std::vector<StoredSweep>;

bool is_clamp(SeriesKind kind) {
  return kind == SeriesKind::current_clamp || kind == SeriesKind::voltage_clamp;
}

std::vector<MatchedChannel> channels_of(const Protocol& protocol) {
  const std::vector<std::string> names = protocol.series_names();
  std::vector<MatchedChannel> channels;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Sweep& sweep = protocol.sweeps[i];
    auto channel = std::ranges::find_if(channels, [&](const MatchedChannel& known) {
      return known.first().electrode == sweep.electrode &&
             (!sweep.electrode.empty() || known.first().channel == sweep.channel);
    });
    if (channel == channels.end()) {
      channel = channels.emplace(channel);
    }
    channel->sweeps.push_back(&sweep);
    channel->series_names.push_back(names[i]);
  }
  return channels;
}

/// A protocol with a light or another device also describes the series that annotation otherwise
/// takes only by name.
std::vector<StoredSweep> candidate_series(const NwbFile& file, const Protocol& protocol,
                                          Selection selection) {
  const bool has_device = std::ranges::any_of(protocol.sweeps, [](const Sweep& sweep) {
    return !sweep.channel.empty() && !is_clamp(sweep.kind) && sweep.kind != SeriesKind::unspecified;
  });
  if (!has_device || !selection.pattern.empty()) {
    return require_sweeps(file.contents(), selection, Purpose::annotate);
  }
  selection.pattern = "*";
  auto all = require_sweeps(file.contents(), selection, Purpose::annotate);
  std::erase_if(all, [](const StoredSweep& sweep) {
    return !sweep.found->is_patch_clamp_stimulus() && !sweep.series.path.starts_with("/stimulus/");
  });
  return all;
}

/// Gives each channel the series that have its names, if all of those are there.
void take_named_series(std::vector<MatchedChannel>& channels, std::vector<StoredSweep>& all) {
  for (MatchedChannel& channel : channels) {
    const std::set<std::string> names(channel.series_names.begin(), channel.series_names.end());
    const auto is_other = [&](const StoredSweep& one) { return !names.contains(one.series.name); };
    const auto found = std::ssize(all) - std::ranges::count_if(all, is_other);
    if (found == std::ssize(channel.sweeps) &&
        (found > 1 || !channel.first().series.empty() || !is_clamp(channel.first().kind))) {
      const auto taken = std::ranges::stable_partition(all, is_other);
      std::ranges::move(taken, std::back_inserter(channel.stored));
      all.erase(taken.begin(), taken.end());
    }
  }
}

std::vector<OutputSeries> outputs_of(std::vector<StoredSweep> all) {
  // An electrode may run several protocols, and may change its clamp mode between them.
  std::vector<Series> alike;
  for (const StoredSweep& sweep : all) {
    const Series& series = sweep.series;
    alike.push_back(is_clamp(series.kind)
                        ? Series{.column = series.column, .electrode = series.electrode}
                        : series);
  }
  std::vector<OutputSeries> outputs;
  for (const auto& places : families(alike)) {
    OutputSeries& output = outputs.emplace_back();
    std::ranges::transform(places, std::back_inserter(output),
                           [&](std::size_t i) { return std::move(all[i]); });
  }
  return outputs;
}

bool has_name_of(const MatchedChannel& channel, const OutputSeries& output) {
  const Series& series = output.front().series;
  return is_clamp(series.kind) && !series.electrode.empty() &&
         spelling_key(series.electrode) == spelling_key(channel.first().electrode);
}

bool has_unit_of(const MatchedChannel& channel, const OutputSeries& output) {
  const Series& series = output.front().series;
  const std::string& unit = channel.first().stimulus.unit();
  return unit.empty() || unit == series.unit;
}

bool has_samples_of(const NwbFile& file, const MatchedChannel& channel,
                    const OutputSeries& output) {
  if (!has_unit_of(channel, output) ||
      (channel.sweeps.size() != 1 && channel.sweeps.size() < output.size())) {
    return false;
  }
  for (std::size_t k = 0; k < output.size(); ++k) {
    try {
      const Series& series = output[k].series;
      if (compare(channel.sweep_for(k)->stimulus.for_series(series.unit, series.rate),
                  file.trace(series))
              .verdict == Verdict::mismatch) {
        return false;
      }
    } catch (const Error&) {
      return false;
    }
  }
  return true;
}

/// Pairs each channel that has no series yet with the first output that passes the test.
template <class Test>
void take_outputs(std::vector<MatchedChannel>& channels, std::vector<OutputSeries>& outputs,
                  const Test& belongs) {
  for (MatchedChannel& channel : channels) {
    const auto output = std::ranges::find_if(outputs, [&](const OutputSeries& candidate) {
      return channel.stored.empty() && belongs(channel, candidate);
    });
    if (output != outputs.end()) {
      channel.stored = std::move(*output);
      outputs.erase(output);
    }
  }
}

std::string output_name(const OutputSeries& output) {
  const Series& series = output.front().series;
  return series.electrode.empty() ? fmt::format("series \"{}\"", series.name)
                                  : fmt::format("electrode \"{}\"", series.electrode);
}

/// Names decide where they agree. Otherwise the samples do. What is left is paired by its unit, so
/// that the comparison can say where it differs.
void find_series_of_channels(const NwbFile& file, std::vector<MatchedChannel>& channels,
                             std::vector<StoredSweep> all, std::vector<std::string>& notes) {
  take_named_series(channels, all);
  std::vector<OutputSeries> outputs = outputs_of(std::move(all));
  take_outputs(channels, outputs, has_name_of);
  const auto noting = [&](const auto& test) {
    return [&notes, test](const MatchedChannel& channel, const OutputSeries& output) {
      const bool belongs = test(channel, output);
      if (belongs) {
        notes.push_back(fmt::format("the channel \"{}\" was paired with the {}",
                                    channel.first().channel, output_name(output)));
      }
      return belongs;
    };
  };
  take_outputs(channels, outputs, noting([&](const auto& channel, const auto& output) {
                 return has_samples_of(file, channel, output);
               }));
  take_outputs(channels, outputs, noting(has_unit_of));
  if (std::ranges::all_of(channels, [](const auto& channel) { return channel.stored.empty(); })) {
    throw CheckError(fmt::format(
        "{}: no channel of the protocol has the electrode or the unit of a selected series",
        file.contents().file.root().place()));
  }
  for (const MatchedChannel& channel : channels) {
    if (channel.stored.empty()) {
      notes.push_back(fmt::format("the channel \"{}\" has no selected series, and was left out",
                                  channel.first().channel));
    }
  }
  for (const OutputSeries& output : outputs) {
    notes.push_back(fmt::format("the {} has no channel in the protocol, and was left alone",
                                output_name(output)));
  }
}

void check_sweep_count(const NwbFile& file, const MatchedChannel& channel, bool forced) {
  const std::size_t n_sweeps = channel.sweeps.size();
  const std::size_t n_series = channel.stored.size();
  if (n_series > 0 && n_sweeps != 1 && n_sweeps != n_series && !(forced && n_sweeps > n_series)) {
    const std::string& name = channel.first().channel;
    throw CheckError(fmt::format(
        "{}: the {} has {} sweeps for {} series; choose the series with `pattern`, `electrode` or "
        "`protocol_name`, or change \"sweeps\"",
        file.contents().file.root().place(), name.empty() ? "protocol" : "channel \"" + name + "\"",
        n_sweeps, n_series));
  }
}

}  // namespace

Matching match_sweeps(const NwbFile& file, const Protocol& protocol, const EditOptions& options) {
  std::vector<StoredSweep> all = candidate_series(file, protocol, options.selection);
  if (protocol.sweeps.empty()) {
    throw InputError("a visual protocol has no samples to annotate; store it with `create`");
  }
  Matching matching;
  std::vector<MatchedChannel> channels = channels_of(protocol);
  if (channels.size() == 1 && channels.front().first().channel.empty() &&
      channels.front().first().electrode.empty()) {
    channels.front().stored = std::move(all);
  } else {
    find_series_of_channels(file, channels, std::move(all), matching.notes);
  }
  for (MatchedChannel& channel : channels) {
    check_sweep_count(file, channel, options.accept_mismatch);
    for (std::size_t k = 0; k < channel.stored.size(); ++k) {
      matching.pairs.push_back({std::move(channel.stored[k]), channel.sweep_for(k)});
    }
  }
  return matching;
}

}  // namespace nwbstim
