// Tells spikes from pulses by their shape. A commanded pulse has a flat top, whereas an action
// potential or a capacitive transient is brief and pointed.
#include "compare/peaks.hpp"

#include <array>

#include "compare/running_sum.hpp"

namespace nwbstim::comparison {
namespace {

/// The shares of a peak's height above which its top and its base lie.
constexpr double top_height = 0.75;
constexpr double base_height = 0.25;
/// In seconds. The top of an action potential or a transient is briefer than this.
constexpr double longest_top = 0.9e-3;

// A peak's flatness is its top divided by its base. A decay has 0.21, a bell 0.46 and a pulse 1.
constexpr double pointed_top = 0.5;
constexpr double round_top = 0.55;
constexpr double flat_top = 0.8;
/// It takes this many samples to see that a top is flat, and this many to see that it is no bell.
constexpr std::size_t fewest_flat_samples = 4;
constexpr std::size_t fewest_round_samples = 16;
/// In standard deviations. Noise hides the flatness of a lower peak.
constexpr double least_flat_height = 20;
/// Such a low peak may be a single stair. It is a spike if its base is briefer than this many
/// seconds, and its middle lies above its mean by this share of its height.
constexpr double longest_low_spike = 1.6e-3;
constexpr double least_bulge = 0.15;
/// In seconds. A low peak whose top is briefer than this is a spike in any case.
constexpr double longest_low_top = 0.675e-3;
/// The samples of a peak are averaged over this part of its top, to find its height.
constexpr std::size_t smoothing_part = 4;

/// The middle of a low peak is what is left without this part of it at each end.
constexpr std::size_t flank_parts = 3;

/// Noise and ripple may turn a flank back by this share of the way that it has come.
constexpr double flank_roughness = 0.1;
/// In thresholds. The stairs of a slow decay are less far apart than this.
constexpr double least_edge = 3;

/// Follows the flank of the peak at stair `k` down to a plateau or a trough. A decay slows down, so
/// a stair belongs to it as long as it is briefer than the flank before it.
std::size_t foot_of(const Staircase& stairs, std::size_t k, double sign, int direction,
                    const PeakScale& scale) {
  const auto depth = [&, top = stairs[k].level](std::size_t i) {
    return sign * (top - stairs[i].level);
  };
  std::size_t elapsed = 0;
  std::size_t foot = k + direction;
  do {
    elapsed += stairs[k].size();
    k += direction;
    foot = depth(k) > depth(foot) || stairs[k].size() >= scale.brief ? k : foot;
  } while (k > 0 && k + 1 < stairs.size() && stairs[k].size() < std::max(scale.brief, elapsed) &&
           !ends_abruptly(stairs, k, direction, scale) &&
           depth(k + direction) >
               (stairs[k].size() < scale.brief ? 1 - flank_roughness : 1) * depth(foot));
  return foot;
}

/// Whether the trace goes on falling on both sides of a peak, which is then the tip of a triangle.
bool is_apex(const Peak& peak, std::span<const double> values) {
  // Half a width further out, a triangle has fallen by its height again, and a spike not at all.
  const Stretch wider = peak.widened(peak.size() / 2, values.size());
  return std::ranges::all_of(
      std::array{values[wider.begin], values[wider.end - 1]}, [&](double value) {
        return (peak.rises ? peak.foot - value : value - peak.foot) > base_height * peak.height;
      });
}

double extreme_of(const Peak& peak, std::span<const double> samples) {
  return peak.rises ? std::ranges::max(samples) : std::ranges::min(samples);
}

/// How many samples lie on the top and on the base. They show that better than the stairs do.
std::pair<std::size_t, std::size_t> top_and_base(const Peak& peak,
                                                 std::span<const double> samples) {
  const RunningSum sums(samples);
  const std::size_t width = 1 + peak.top / smoothing_part;
  Column smoothed;
  for (std::size_t i = 0; i + width <= samples.size(); ++i) {
    smoothed.push_back(sums.mean(i, i + width));
  }
  const double height = extreme_of(peak, smoothed) - peak.foot;
  const auto above = [&](double share) {
    return std::ranges::count_if(
        samples, [&](double value) { return (value - peak.foot) / height > share; });
  };
  return {above(top_height), above(base_height)};
}

}  // namespace

PeakScale::PeakScale(const Noise& noise, const Thresholds& thresholds)
    : brief(samples_in(longest_top, noise.interval) + 1),
      edge(least_edge * thresholds.contrast(brief, brief)) {}

bool ends_abruptly(const Staircase& stairs, std::size_t k, int direction, const PeakScale& scale) {
  const Stair& next = stairs[k + direction];
  return stairs[k].size() >= scale.brief &&
         (slowing * next.size() < std::min(scale.brief, stairs[k].size() / slowing) ||
          std::abs(next.level - stairs[k].level) > scale.edge);
}

Peak peak_at(const Staircase& stairs, std::size_t k, const PeakScale& scale) {
  const double sign = stairs[k].level > stairs[k - 1].level ? 1 : -1;
  const auto depth = [&](std::size_t i) { return sign * (stairs[k].level - stairs[i].level); };
  const std::size_t left = foot_of(stairs, k, sign, -1, scale);
  const std::size_t right = foot_of(stairs, k, sign, 1, scale);
  Peak peak;
  peak.height = std::min(depth(left), depth(right));
  peak.foot = stairs[k].level - sign * peak.height;
  peak.rises = sign > 0;
  peak.is_on_edge = std::abs(depth(left) - depth(right)) > flank_roughness * peak.height;
  for (std::size_t i = left + 1; i < right; ++i) {
    if (depth(i) < peak.height) {
      peak.first_stair = peak.empty() ? i : peak.first_stair;
      peak.end_stair = i + 1;
      static_cast<Stretch&>(peak) = peak.with(stairs[i]);
      peak.top += depth(i) < (1 - top_height) * peak.height ? stairs[i].size() : 0;
      peak.base += depth(i) < (1 - base_height) * peak.height ? stairs[i].size() : 0;
    }
  }
  return peak;
}

PeakShape shape_of(const Peak& peak, std::span<const double> values,
                   std::span<const double> recorded, const Noise& noise) {
  const auto seconds = [&](std::size_t n) { return (static_cast<double>(n) - 1) * noise.interval; };
  const auto spike_if = [](bool holds) { return holds ? PeakShape::spike : PeakShape::pulse; };
  // A spike that saturates the converter has a top without noise, and flanks as slow as a spike's.
  const auto stored = recorded.subspan(peak.begin, peak.size());
  const auto clipped =
      static_cast<std::size_t>(std::ranges::count(stored, extreme_of(peak, stored)));
  const bool is_mostly_clipped = clipped >= fewest_flat_samples && 2 * clipped > peak.top;
  if (noise.sigma() > noise.count && is_mostly_clipped) {
    return spike_if(seconds(peak.base) < longest_spike &&
                    peak.base >= clipped + fewest_flat_samples);
  }
  const auto samples = values.subspan(peak.begin, peak.size());
  if (peak.height < least_flat_height * noise.sigma()) {
    const RunningSum sums(samples);
    const std::size_t n = samples.size();
    const double bulge =
        std::abs(sums.mean(n / flank_parts, n - n / flank_parts) - sums.mean(0, n));
    return spike_if(seconds(peak.top) < longest_low_top ||
                    (seconds(peak.base) < longest_low_spike && bulge > least_bulge * peak.height));
  }
  const auto [top, base] = top_and_base(peak, samples);
  const double flatness = static_cast<double>(top) / static_cast<double>(base);
  if (top >= fewest_flat_samples && flatness >= flat_top) {
    return PeakShape::pulse;
  }
  if (seconds(std::max(top, peak.top)) < longest_top) {
    return top >= fewest_round_samples && flatness > round_top ? PeakShape::rounded
                                                               : PeakShape::spike;
  }
  return spike_if(flatness < pointed_top && !is_apex(peak, values) &&
                  seconds(peak.base) < (peak.is_on_edge ? longest_burst : longest_spike));
}

}  // namespace nwbstim::comparison
