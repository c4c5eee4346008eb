// Reads the rise time off the largest edge of a trace: its contrast is followed through windows of
// 1, 2, 4, … samples, until it stops growing.
#include "compare/rise_time.hpp"

#include <array>
#include <bit>

#include "compare/running_sum.hpp"
#include "compare/stretch.hpp"

namespace nwbstim::comparison {
namespace {

/// In seconds, the longest rise time of an edge that has 0, 1 or 2 plateaus beside it. A filter may
/// round off dense pulses, or a brief one. Piezos and pressure clamps take longest. Anything slower
/// is a wave or a ramp.
constexpr std::array longest_rise{1e-3, 4e-3, 25e-3};
/// How much the contrast of an edge still grows from windows of two rise times to windows of four.
constexpr double last_growth = 1.1;
/// A ramp's contrast doubles with the window.
constexpr double ramp_growth = 2;
/// The share of an edge's height by which the plateaus beside it may vary. A sine varies by 0.4.
constexpr double plateau_range = 0.2;
/// An edge has at least this share of the largest contrast around it. Less may be a glitch on it.
/// Of the contrast for windows eight times as long, it has twice that share.
constexpr double least_share = 0.25;
constexpr std::size_t doublings_ahead = 3;
/// In rise times. So far from an edge, its contrast has stopped growing and a plateau has shown.
constexpr std::size_t edge_reach = 4;

struct Contrast {
  double size = 0;
  std::size_t at = 0;
};

/// The largest contrast at the samples of a stretch.
Contrast largest_contrast(const RunningSum& sums, std::size_t width, Stretch stretch) {
  Contrast largest{0, stretch.begin};
  for (std::size_t at = std::max(stretch.begin, width);
       at < stretch.end && at + width <= sums.size(); at += stride_for(width / 2 + 1)) {
    if (const double size = std::abs(sums.contrast(at, width)); size > largest.size) {
      largest = {size, at};
    }
  }
  return largest;
}

/// The contrasts at the largest edge of a trace, for windows of 1, 2, 4, … samples.
std::vector<Contrast> at_largest_edge(const RunningSum& sums,
                                      const std::vector<Artefact>& artefacts, std::size_t widest) {
  // An edge under an artefact has lost its shape, so another one is preferred.
  const auto weight_at = [&](std::size_t at) {
    const auto artefact = std::ranges::upper_bound(artefacts, at, {}, &Artefact::end);
    constexpr double under_artefact = 0.5;
    return artefact != artefacts.end() && artefact->contains(at) ? under_artefact : 1;
  };
  // On a ramp, the contrasts one window further on each side are as large. On an edge they are not.
  Contrast edge;
  std::size_t edge_width = 1;
  for (std::size_t width = 1; width <= widest; width *= 2) {
    for (std::size_t at = 2 * width; at + 2 * width <= sums.size(); at += stride_for(2 * width)) {
      const double beside =
          (sums.contrast(at - width, width) + sums.contrast(at + width, width)) / 2;
      const double size = std::abs(sums.contrast(at, width)) - std::abs(beside);
      const double least = (width == edge_width ? 1 : last_growth) * edge.size;
      if (size > least && size * weight_at(at) > least) {
        edge = {size * weight_at(at), at};
        edge_width = width;
      }
    }
  }
  std::vector<Contrast> contrasts(std::bit_width(widest) + 1);
  const auto follow = [&](std::size_t j, std::size_t from) {
    const std::size_t width = std::size_t{1} << j;
    contrasts[j] =
        largest_contrast(sums, width, Stretch{from, from + 1}.widened(2 * width, sums.size()));
    return contrasts[j].at;
  };
  const std::size_t scale = std::bit_width(edge_width) - 1;
  for (std::size_t j = scale + 1, at = edge.at; j-- > 0;) {
    at = follow(j, at);
  }
  for (std::size_t j = scale + 1; j < contrasts.size(); ++j) {
    follow(j, edge.at);
  }
  return contrasts;
}

/// On how many sides of an edge the trace is level from one to four rise times away.
std::ptrdiff_t plateaus_beside(const RunningSum& sums, const Contrast& edge, std::size_t rise) {
  Column before;
  Column after;
  for (std::size_t distance = rise; distance < edge_reach * rise; distance += rise) {
    before.push_back(edge.at >= distance + rise
                         ? sums.mean(edge.at - distance - rise, edge.at - distance)
                         : NAN);
    after.push_back(edge.at + distance + rise <= sums.size()
                        ? sums.mean(edge.at + distance, edge.at + distance + rise)
                        : NAN);
  }
  return std::ranges::count_if(std::array{range_of(before), range_of(after)}, [&](auto range) {
    return range.second - range.first < plateau_range * edge.size;
  });
}

}  // namespace

double rise_time(std::span<const double> values, const std::vector<Artefact>& artefacts,
                 const Noise& trace_noise) {
  const RunningSum sums(values);
  const Thresholds thresholds(trace_noise, 0);
  const double interval = trace_noise.interval;
  const std::vector<Contrast> edge =
      at_largest_edge(sums, artefacts, edge_reach * samples_in(longest_rise.back(), interval));
  const double least = least_share * std::ranges::max(edge, {}, &Contrast::size).size;
  double earlier_growth = ramp_growth;
  for (std::size_t j = 0, width = 1; j + 1 < edge.size(); ++j, width *= 2) {
    const double soon = edge[std::min(j + doublings_ahead, edge.size() - 1)].size;
    const bool stands_out =
        edge[j].size > std::max({least, 2 * least_share * soon, thresholds.contrast(width, width)});
    const double noise = trace_noise.contrasts[std::min(j, trace_noise.contrasts.size() - 1)];
    // The growth over two doublings counts too, so that a chance pause is not taken for the end.
    const double later = edge[std::min(j + 2, edge.size() - 1)].size;
    const double growth = stands_out
                              ? std::max((edge[j + 1].size - noise) / edge[j].size,
                                         std::sqrt(std::max(later - noise, 0.0) / edge[j].size))
                              : ramp_growth;
    if (growth < last_growth) {
      const double octaves_back = (last_growth - growth) / (earlier_growth - growth);
      const double rise = std::max(static_cast<double>(width) * std::exp2(-octaves_back) / 2, 1.0);
      return rise * interval <=
                     longest_rise[plateaus_beside(sums, edge[j], static_cast<std::size_t>(rise))]
                 ? rise
                 : 1;
    }
    earlier_growth = growth;
  }
  return 1;
}

}  // namespace nwbstim::comparison
