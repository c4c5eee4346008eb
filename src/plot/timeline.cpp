// The sheet of a visual protocol: a bar and a small frame for each stimulus, and lanes for the
// parameters that vary.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <nwbstim/algebra.hpp>
#include <nwbstim/error.hpp>
#include <nwbstim/render.hpp>

#include "plot/sheet.hpp"
#include "plot/thumbnails.hpp"

namespace nwbstim::plot {
namespace {

/// A row of bars, and below it a lane for each parameter that is driven in one of them.
struct Track {
  Lane bars;
  std::vector<Lane> drivers{};
  /// The end of each bar, by its start. The bars of one track do not overlap.
  std::map<double, double> ends{};

  [[nodiscard]] bool has_bar_during(const Shown& shown) const {
    constexpr double slack = 1e-9;  // in seconds: bars that only touch do not overlap
    const auto later = ends.lower_bound(shown.end - slack);
    return later != ends.begin() && shown.start < std::prev(later)->second - slack;
  }
};

std::size_t lanes_needed(const std::vector<Shown>& stimuli) {
  std::size_t count = stimuli.size();
  for (const Shown& shown : stimuli) {
    const auto& children = shown.stimulus.components();
    count += children.size() - static_cast<std::size_t>(std::ranges::count_if(children, is_visual));
  }
  return count;
}

void add_drivers(Track& track, const Shown& shown) {
  for (const Component& driver : shown.stimulus.components()) {
    if (is_visual(driver)) {
      continue;
    }
    const std::string unit = shown.stimulus.unit_of(driver, "");
    const std::string key = fmt::format("{}//{} {}", track.bars.key, driver.name(), unit);
    auto lane = std::ranges::find(track.drivers, key, &Lane::key);
    if (lane == track.drivers.end()) {
      lane = track.drivers.insert(
          lane, {.key = key, .label = driver.name(), .depth = track.bars.depth + 1, .unit = unit});
    }
    lane->parts.push_back({driver, shown.start, shown.end});
    try {
      lane->drawn.push_back(as_component(time_course(shown, driver.name())));
    } catch (const Error& error) {
      lane->problem = error.what();
    }
  }
}

/// The first track below all that hold something which `shown` is painted over.
std::size_t layer_of(const Shown& shown, const std::vector<Track>& tracks) {
  std::size_t layer = tracks.size();
  while (layer > 0 && !tracks[layer - 1].has_bar_during(shown)) {
    --layer;
  }
  return layer;
}

/// A track for each stimulus. Where that makes too many, those that follow one another share one.
std::vector<Track> tracks_of(const std::vector<Shown>& stimuli, const std::vector<Part>& parts,
                             std::size_t most_lanes) {
  const bool layered = lanes_needed(stimuli) > most_lanes;
  std::vector<Track> tracks;
  for (std::size_t i = 0; i < stimuli.size(); ++i) {
    const Shown& shown = stimuli[i];
    const std::size_t index = layered ? layer_of(shown, tracks) : tracks.size();
    if (index == tracks.size()) {
      tracks.push_back(
          {{.kind = Lane::Kind::bars,
            .key = std::to_string(index),
            .label = layered ? fmt::format("Layer {}", index + 1) : shown.stimulus.name(),
            .depth = layered ? 0 : shown.depth}});
    }
    tracks[index].bars.parts.push_back(parts[i]);
    double& end = tracks[index].ends[parts[i].begin];
    end = std::max(end, parts[i].end);
    add_drivers(tracks[index], shown);
  }
  return tracks;
}

/// A parameter has no value while its stimulus is not on.
Trace driven_trace(const Lane& lane, double duration) {
  const double rate = rate_to_draw(duration);
  const std::vector<PreparedStimulus> courses(lane.drawn.begin(), lane.drawn.end());
  const auto read = [&parts = lane.parts, courses, rate, duration](std::int64_t first,
                                                                   std::span<double> out) {
    std::ranges::fill(out, NAN);
    const auto place = [&](double time) {
      return std::clamp<std::int64_t>(edge_sample(std::min(time, duration), rate) - first, 0,
                                      std::ssize(out));
    };
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const std::int64_t begin = place(parts[i].begin);
      const std::int64_t end = std::max(begin, place(parts[i].end));
      courses[i].render(rate, first + begin, {out.begin() + begin, out.begin() + end});
    }
  };
  return {.n_samples = edge_sample(duration, rate), .rate = rate, .read_samples = read};
}

}  // namespace

Sheet sheet_of(const Plot& plot, const VisualProtocol& protocol, std::size_t most_lanes,
               std::int64_t stretches) {
  const std::vector<Shown> stimuli = timeline(protocol);
  Range times;
  std::vector<Part> parts;
  for (const Shown& shown : stimuli) {
    parts.push_back({shown.stimulus, shown.start, shown.end});
    times.add({shown.start, shown.end});
  }
  Sheet sheet{.name = protocol.name, .duration = times.high > 1e-6 ? times.high : 1};
  sheet.notes = add_thumbnails(plot, protocol, stimuli, parts);
  for (Track& track : tracks_of(stimuli, parts, most_lanes)) {
    sheet.lanes.push_back(std::move(track.bars));
    for (Lane& lane : track.drivers) {
      try {
        if (lane.problem.empty()) {
          lane.outline = outline_of(driven_trace(lane, sheet.duration), {.stretches = stretches});
        }
      } catch (const Error& error) {
        lane.problem = error.what();
      }
      if (!lane.problem.empty() && plot.warn) {
        plot.warn(fmt::format("{}: {}", protocol.name, lane.problem));
      }
      sheet.lanes.push_back(std::move(lane));
    }
  }
  if (tracks_of(stimuli, parts, 0).size() > 1) {
    sheet.notes.emplace_back("Stimuli further down are painted over those above.");
  }
  return sheet;
}

}  // namespace nwbstim::plot
