#include "compare/artefacts.hpp"

#include <array>

#include "compare/running_sum.hpp"

namespace nwbstim::comparison {
namespace {

// The top of a peak is what lies above three quarters of its height, and its base is what lies
// above one quarter.
constexpr double top_height = 0.75;
constexpr double base_height = 0.25;
/// In seconds. The top of an action potential or a transient is briefer than this.
constexpr double longest_top = 0.9e-3;
/// A briefer peak is still a pulse if its top is this much of its base. A bell has 0.46.
constexpr double flat_top = 0.8;
/// A longer peak is still a spike if its top is less than this much of its base.
constexpr double pointed_top = 0.5;
/// It takes this many samples, and this many standard deviations, to see the shape of a top.
constexpr std::size_t fewest_flat_samples = 4;
/// A top is rounded, and no bell, if it is this much of its base, and has this many samples.
constexpr double round_top = 0.55;
constexpr std::size_t fewest_round_samples = 16;
constexpr double least_flat_height = 20;
/// A peak too low for that is also a spike if its base is briefer than this many seconds, and its
/// middle lies above its mean by this share of its height.
constexpr double longest_low_spike = 1.6e-3;
constexpr double least_bulge = 0.15;
/// In seconds, how long an afterhyperpolarisation or another tail of a spike may last.
constexpr double longest_tail = 20e-3;
/// A stair of a tail lasts at most this many times as long as the artefact before it.
constexpr std::size_t slowing = 2;
/// Noise and ripple may turn a flank back by this share of the way that it has come.
constexpr double flank_roughness = 0.1;
/// In thresholds. The stairs of a slow decay are less far apart than this.
constexpr double least_edge = 3;
/// In standard deviations, how much further from its old level a tail may end than it began.
constexpr double tail_end = 3;
/// The share of a spike's height by which the trace may be off right beside it.
constexpr double disturbance = 0.25;
/// That fades over half the spike's width, and is gone after so many times that. Before the spike,
/// it sets in this many times as fast.
constexpr std::size_t disturbed_widths = 4;
/// In seconds. Peaks that follow each other for longer than this are a wave or noise.
constexpr double longest_burst = 10e-3;

/// A maximum or minimum of the staircase, down to the nearer of the levels on its two sides.
struct Peak : Stretch {
  std::size_t first_stair = 0;
  std::size_t end_stair = 0;
  double height = 0;
  std::size_t top = 0;   ///< samples
  std::size_t base = 0;  ///< samples
  double foot = 0;       ///< the level that it stands on
  bool rises = true;
  bool is_on_edge = false;  ///< as a capacitive transient is, which may be slower than a spike
};

/// What counts as brief and as an edge in a trace.
struct Scale {
  std::size_t brief = 0;  ///< samples
  double edge = 0;
};

/// Whether stair `k` is long and ends in an edge, seen in one direction. A decay ends gradually.
bool ends_abruptly(const Staircase& stairs, std::size_t k, int direction, const Scale& scale) {
  const Stair& next = stairs[k + direction];
  return stairs[k].size() >= scale.brief &&
         (slowing * next.size() < std::min(scale.brief, stairs[k].size() / slowing) ||
          std::abs(next.level - stairs[k].level) > scale.edge);
}

/// Follows the flank of the peak at stair `k` down to a plateau or a trough. A decay slows down, so
/// a stair belongs to it as long as it is briefer than the flank before it.
std::size_t foot_of(const Staircase& stairs, std::size_t k, double sign, int direction,
                    const Scale& scale) {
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

Peak peak_at(const Staircase& stairs, std::size_t k, const Scale& scale) {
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

/// Whether the trace goes on falling on both sides of a peak, which is then the tip of a triangle.
bool is_apex(const Peak& peak, std::span<const double> values) {
  const Stretch wider = peak.widened(peak.size() / 2, values.size());
  return std::ranges::all_of(
      std::array{values[wider.begin], values[wider.end - 1]}, [&](double value) {
        return (peak.rises ? peak.foot - value : value - peak.foot) > base_height * peak.height;
      });
}

enum class Shape {
  pulse,
  spike,
  rounded,  ///< a pulse that a filter has rounded, or one phase of an action potential
};

Shape shape_of(const Peak& peak, std::span<const double> values, std::span<const double> recorded,
               const Noise& noise) {
  const auto seconds = [&](std::size_t n) { return static_cast<double>(n - 1) * noise.interval; };
  const auto spike_if = [](bool holds) { return holds ? Shape::spike : Shape::pulse; };
  // A spike that saturates the converter has a top without noise, and flanks as slow as a spike's.
  const auto extreme_of = [&](std::span<const double> part) {
    return peak.rises ? std::ranges::max(part) : std::ranges::min(part);
  };
  const auto stored = recorded.subspan(peak.begin, peak.size());
  const auto clipped = static_cast<std::size_t>(std::ranges::count(stored, extreme_of(stored)));
  if (noise.sigma() > noise.count && clipped >= fewest_flat_samples && 2 * clipped > peak.top) {
    return spike_if(seconds(peak.base) < longest_spike &&
                    peak.base >= clipped + fewest_flat_samples);
  }
  const auto samples = values.subspan(peak.begin, peak.size());
  if (peak.height < least_flat_height * noise.sigma()) {
    // A low spike may be a single stair, which is wider than its top, and higher in the middle.
    const std::size_t third = samples.size() / 3 + 1;
    const double bulge = std::abs(RunningSum(samples).mean(third - 1, samples.size() - third + 1) -
                                  RunningSum(samples).mean(0, samples.size()));
    return spike_if(seconds(peak.top) < top_height * longest_top ||
                    (seconds(peak.base) < longest_low_spike && bulge > least_bulge * peak.height));
  }
  // So far above the noise, the samples show the shape better than the stairs do.
  Column smoothed;
  const RunningSum sums(samples);
  for (std::size_t i = 0, width = 1 + peak.top / fewest_flat_samples; i + width <= samples.size();
       ++i) {
    smoothed.push_back(sums.mean(i, i + width));
  }
  const double extreme = extreme_of(smoothed);
  const double height = std::abs(extreme - peak.foot);
  const auto above = [&](double share) {
    return static_cast<std::size_t>(std::ranges::count_if(samples, [&](double value) {
      return (peak.rises ? extreme - value : value - extreme) < (1 - share) * height;
    }));
  };
  const std::size_t top = above(top_height);
  const double flatness = static_cast<double>(top) / static_cast<double>(above(base_height));
  if (top >= fewest_flat_samples && flatness >= flat_top) {
    return Shape::pulse;
  }
  if (seconds(std::max(top, peak.top)) < longest_top) {
    return top >= fewest_round_samples && flatness > round_top ? Shape::rounded : Shape::spike;
  }
  return spike_if(flatness < pointed_top && !is_apex(peak, values) &&
                  seconds(peak.base) < (peak.is_on_edge ? longest_burst : longest_spike));
}

/// Peaks that follow each other closely, as the two phases of an action potential do.
struct Burst {
  std::size_t first_stair = 0;
  Peak last;
  Artefact artefact;

  double sure_height = 0;  ///< of what is a spike by its shape, or by being a second phase

  void note_phase(const Peak& peak) {
    sure_height = std::max(sure_height, std::min(peak.height, artefact.height));
  }

  void add(const Peak& peak, Shape shape, const Staircase& stairs) {
    note_phase(peak);
    sure_height = std::max(sure_height, shape == Shape::spike ? peak.height : 0);
    last = peak;
    artefact.end = peak.end;
    artefact.after = stairs[peak.end_stair].level;
    artefact.height = std::max(artefact.height, peak.height);
    artefact.width += peak.base;
  }

  /// The feet of a spike are too low to get stairs of their own, but would still shift a mean.
  void add_feet(const Staircase& stairs) {
    const std::size_t foot = 1 + artefact.width / 3;
    artefact.begin -= std::min(foot, stairs[first_stair - 1].size() / 2);
    artefact.end += std::min(foot, stairs[last.end_stair].size() / 2);
  }

  /// Takes in the brief stairs that follow, as far as they lead back to the level before.
  void add_tail(const Staircase& stairs, std::size_t next_spike, const Scale& scale,
                const Noise& noise) {
    const std::size_t latest =
        std::min(artefact.end + samples_in(longest_tail, noise.interval), next_spike);
    const auto distance = [&](std::size_t k) {
      return std::abs(stairs[k].level - artefact.before);
    };
    const double farthest = distance(last.end_stair) + tail_end * noise.sigma();
    for (std::size_t k = last.end_stair;
         k + 1 < stairs.size() && stairs[k].end < latest &&
         distance(k) < farthest + artefact.height && !ends_abruptly(stairs, k, 1, scale) &&
         stairs[k].size() < slowing * (stairs[k].begin - artefact.begin);
         ++k) {
      if (stairs[k].size() >= scale.brief && distance(k) < noise.sigma()) {
        return;  // the trace is back, and what follows is no part of the tail
      }
      if (distance(k + 1) < farthest) {
        artefact.end = stairs[k].end;
        artefact.after = stairs[k + 1].level;
      }
    }
  }
};

}  // namespace

std::vector<Artefact> find_artefacts(std::span<const double> values,
                                     std::span<const double> recorded, const Staircase& stairs,
                                     const Noise& noise, const Thresholds& thresholds) {
  const std::size_t brief = samples_in(longest_top, noise.interval) + 1;
  const Scale scale{brief, least_edge * thresholds.contrast(brief, brief)};
  const std::size_t largest_gap = 1 + brief / 4;  // between the phases of one spike
  std::vector<Burst> bursts;
  bool follows_spike = false;
  for (std::size_t k = 1; k + 1 < stairs.size(); ++k) {
    if ((stairs[k].level - stairs[k - 1].level) * (stairs[k].level - stairs[k + 1].level) <= 0) {
      continue;
    }
    if (follows_spike && k < bursts.back().last.end_stair) {
      continue;
    }
    const Peak peak = peak_at(stairs, k, scale);
    const bool adjoins = follows_spike && peak.begin <= bursts.back().last.end + largest_gap;
    const Shape shape = shape_of(peak, values, recorded, noise);
    follows_spike = shape != Shape::pulse;
    if (adjoins && !follows_spike && peak.base < samples_in(longest_spike, noise.interval)) {
      bursts.back().note_phase(peak);  // the slow phase of an action potential
    }
    while (follows_spike && !bursts.empty() && peak.begin <= bursts.back().artefact.begin) {
      bursts.pop_back();  // that was only a bump on this peak's flank
    }
    if (follows_spike &&
        (!adjoins || bursts.empty() || peak.begin > bursts.back().last.end + largest_gap)) {
      bursts.push_back({peak.first_stair, peak, {peak, stairs[peak.first_stair - 1].level}});
    }
    if (follows_spike) {
      bursts.back().add(peak, shape, stairs);
    }
  }
  std::vector<Artefact> artefacts;
  // A glitch in the very first or last samples has only one side.
  if (stairs.size() > 1 && stairs[0].size() < brief && stairs[1].size() >= brief) {
    artefacts.push_back({stairs[0], stairs[1].level, stairs[1].level});
  }
  for (std::size_t k = 0; k < bursts.size(); ++k) {
    Burst& burst = bursts[k];
    if (static_cast<double>(burst.artefact.width) * noise.interval > longest_burst ||
        burst.sure_height < base_height * burst.artefact.height) {
      continue;
    }
    burst.artefact.leaves_plateau = stairs[burst.first_stair - 1].size() >= brief;
    burst.artefact.uncertainty = scale.edge;
    burst.add_feet(stairs);
    burst.add_tail(stairs, k + 1 < bursts.size() ? bursts[k + 1].artefact.begin : values.size(),
                   scale, noise);
    if (artefacts.empty() || burst.artefact.begin > artefacts.back().end) {
      artefacts.push_back(burst.artefact);
    } else if (burst.artefact.end > artefacts.back().end) {
      artefacts.back().end = burst.artefact.end;
      artefacts.back().after = burst.artefact.after;
      artefacts.back().height = std::max(artefacts.back().height, burst.artefact.height);
    }
  }
  if (const std::size_t n = stairs.size();
      n > 2 && stairs[n - 1].size() < brief && stairs[n - 2].size() >= brief) {
    artefacts.push_back({stairs[n - 1], stairs[n - 2].level, stairs[n - 2].level});
  }
  return artefacts;
}

void bridge(std::span<double> values, const Artefact& artefact, double sigma) {
  const std::span samples = values.subspan(artefact.begin, artefact.size());
  // Samples near the earlier level speak for a later edge, and those near the later level against.
  // A spike that is lower than the edge does not hide it, and needs no vote.
  const double jump = std::abs(artefact.after - artefact.before);
  const double near = std::min(jump / 2, tail_end * sigma);
  std::size_t edge = 0;
  for (int votes = 0, most = 0, i = 0;
       i < std::ssize(samples) && artefact.leaves_plateau && artefact.height > jump; ++i) {
    votes += std::abs(samples[i] - artefact.before) < near ? 1 : 0;
    votes -= std::abs(samples[i] - artefact.after) < near ? 1 : 0;
    edge = votes > most ? i + 1 : edge;
    most = std::max(most, votes);
  }
  std::fill_n(samples.begin(), edge, artefact.before);
  double reached = artefact.before;
  for (double& value : samples.subspan(edge)) {
    const auto [low, high] = std::minmax(reached, artefact.after);
    reached = value = std::clamp(value, low, high);
  }
}

void allow_for_spikes(std::span<double> allowance, std::span<const double> residual,
                      std::size_t first, const std::vector<Artefact>& artefacts, double interval) {
  const Stretch part{first, first + residual.size()};
  const std::size_t longest = samples_in(longest_spike, interval);
  const std::size_t farthest = disturbed_widths * longest;
  for (auto artefact = std::ranges::upper_bound(artefacts, first - std::min(first, farthest), {},
                                                &Artefact::end);
       artefact != artefacts.end() && artefact->begin <= part.end + longest; ++artefact) {
    const Stretch spike{artefact->begin, std::min(artefact->end, artefact->begin + longest)};
    const std::size_t width = std::clamp<std::size_t>(artefact->width / 2, 2, longest);
    const Stretch near =
        part.within({spike.begin - std::min(spike.begin, width),
                     std::max(artefact->end, spike.end + disturbed_widths * width)});
    for (std::size_t i = near.begin; i < near.end; ++i) {
      const std::size_t distance =
          spike.distance({i, i + 1}) * (i < spike.begin ? disturbed_widths : 1);
      const double allowed =
          (artefact->contains(i) ? artefact->uncertainty : 0) +
          disturbance * artefact->height *
              std::exp(-static_cast<double>(distance) / static_cast<double>(width));
      // No more is allowed than is used, so that long windows across spikes keep their power.
      const double used = std::abs(residual[i - first]);
      allowance[i - first] += spike.contains(i) ? used : std::min(used, allowed);
    }
  }
}

Column outside(std::span<const double> values, const std::vector<Artefact>& artefacts) {
  Column rest;
  rest.reserve(values.size());
  std::size_t from = 0;
  for (const Artefact& artefact : artefacts) {
    rest.insert(rest.end(), values.data() + std::min(from, artefact.begin),
                values.data() + artefact.begin);
    from = std::max(from, artefact.end);
  }
  rest.insert(rest.end(), values.data() + from, values.data() + values.size());
  return rest;
}

}  // namespace nwbstim::comparison
