// Finds the artefacts in the staircase of a trace. Peaks that look like spikes (peaks.hpp) are
// gathered into bursts, and each burst that is brief enough gets its feet and its tail.
#include "compare/artefacts.hpp"

namespace nwbstim::comparison {
namespace {

/// The second phase of an action potential is at least this share of the first.
constexpr double least_phase = 0.25;
/// In seconds, how long an afterhyperpolarisation or another tail of a spike may last.
constexpr double longest_tail = 20e-3;
/// In standard deviations, how much further from its old level a tail may end than it began.
constexpr double noise_range = 3;
/// The share of a spike's height by which the trace may be off right beside it.
constexpr double disturbance = 0.25;
/// That fades over half the spike's width, and is gone after so many times that. Before the spike,
/// it sets in this many times as fast.
constexpr std::size_t disturbed_widths = 4;
/// In samples. Even the briefest spike disturbs its neighbours through the filter.
constexpr std::size_t least_disturbed_width = 2;
/// A spike is this many times as wide as each foot, which lies below a quarter of its height.
constexpr std::size_t feet_per_width = 3;
/// A brief stair is this many times as long as the pause between the phases of one spike may be.
constexpr std::size_t gaps_per_brief_stair = 4;

/// Peaks that follow each other closely, as the two phases of an action potential do.
struct Burst {
  std::size_t first_stair = 0;
  Peak last;
  Artefact artefact;

  double sure_height = 0;  ///< of what is a spike by its shape, or by being a second phase

  void note_phase(const Peak& peak) {
    sure_height = std::max(sure_height, std::min(peak.height, artefact.height));
  }

  void add(const Peak& peak, PeakShape shape, const Staircase& stairs) {
    note_phase(peak);
    sure_height = std::max(sure_height, shape == PeakShape::spike ? peak.height : 0);
    last = peak;
    artefact.end = peak.end;
    artefact.after = stairs[peak.end_stair].level;
    artefact.height = std::max(artefact.height, peak.height);
    artefact.width += peak.base;
  }

  /// The feet of a spike are too low to get stairs of their own, but would still shift a mean. A
  /// foot leaves half of its stair to the next spike.
  void add_feet(const Staircase& stairs) {
    const std::size_t foot = 1 + artefact.width / feet_per_width;
    artefact.begin -= std::min(foot, stairs[first_stair - 1].size() / 2);
    artefact.end += std::min(foot, stairs[last.end_stair].size() / 2);
  }

  /// Takes in the brief stairs that follow, as far as they lead back to the level before.
  void add_tail(const Staircase& stairs, std::size_t next_spike, const PeakScale& scale,
                const Noise& noise) {
    const std::size_t latest =
        std::min(artefact.end + samples_in(longest_tail, noise.interval), next_spike);
    const auto distance = [&](std::size_t k) {
      return std::abs(stairs[k].level - artefact.before);
    };
    const double farthest = distance(last.end_stair) + noise_range * noise.sigma();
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

std::vector<Burst> find_bursts(std::span<const double> values, std::span<const double> recorded,
                               const Staircase& stairs, const Noise& noise,
                               const PeakScale& scale) {
  const std::size_t largest_gap = 1 + scale.brief / gaps_per_brief_stair;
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
    const PeakShape shape = shape_of(peak, values, recorded, noise);
    follows_spike = shape != PeakShape::pulse;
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
  return bursts;
}

}  // namespace

std::vector<Artefact> find_artefacts(std::span<const double> values,
                                     std::span<const double> recorded, const Staircase& stairs,
                                     const Noise& noise, const Thresholds& thresholds) {
  const PeakScale scale(noise, thresholds);
  const std::size_t brief = scale.brief;
  std::vector<Burst> bursts = find_bursts(values, recorded, stairs, noise, scale);
  std::vector<Artefact> artefacts;
  // A glitch in the very first or last samples has only one side.
  if (stairs.size() > 1 && stairs[0].size() < brief && stairs[1].size() >= brief) {
    artefacts.push_back({stairs[0], stairs[1].level, stairs[1].level});
  }
  for (std::size_t k = 0; k < bursts.size(); ++k) {
    Burst& burst = bursts[k];
    if (static_cast<double>(burst.artefact.width) * noise.interval > longest_burst ||
        burst.sure_height < least_phase * burst.artefact.height) {
      continue;
    }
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

void allow_for_spikes(std::span<double> allowance, std::span<const double> residual,
                      std::size_t first, const std::vector<Artefact>& artefacts, double interval) {
  const Stretch part{first, first + residual.size()};
  const std::size_t longest = samples_in(longest_spike, interval);
  const std::size_t farthest = disturbed_widths * longest;
  for (auto artefact = std::ranges::upper_bound(artefacts, first - std::min(first, farthest), {},
                                                &Artefact::end);
       artefact != artefacts.end() && artefact->begin <= part.end + longest; ++artefact) {
    const Stretch spike{artefact->begin, std::min(artefact->end, artefact->begin + longest)};
    const std::size_t width =
        std::clamp<std::size_t>(artefact->width / 2, least_disturbed_width, longest);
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
