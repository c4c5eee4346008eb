// The test of a description against a measured trace. The hypothesis is that a sound rig played the
// description. It is rejected only if it fails for both calibrations of calibration.hpp. It
// fails if the trace has stimulus that the description lacks (residual_test.hpp), or if the trace
// lacks the detail or an edge that the description has.
#include "compare/examination.hpp"

#include "compare/residual_test.hpp"
#include "compare/running_sum.hpp"

namespace nwbstim::comparison {
namespace {

/// In counts. A description that is this close to a sample has copied it, with its noise and
/// ripple.
constexpr double copy_precision = 1e-3;

/// If the description has a sine or a slope throughout the sweep, that was no interference.
void restore_described_interference(Measurement& trace, std::span<const double> described) {
  LineFit fit;
  for (std::size_t i = 0; i < trace.interference.size(); ++i) {
    fit.add(trace.interference[i], described[i] - trace.values[i]);
  }
  const bool explains_most = 2 * fit.squares() < fit.yy;
  if (explains_most && std::round(fit.slope()) == 1) {
    add(trace.values, trace.interference);
  }
}

/// Whether the trace lacks the fast part of a description: its noise, waves or brief pulses. Their
/// own edges allow so much that no single window can show this, but all windows together do.
bool lacks_detail(const Measurement& trace, std::span<const double> residual,
                  std::span<const double> expected) {
  constexpr double least_significance = 8;    // standard errors
  constexpr double most_missing_share = 0.5;  // of the described detail
  const RunningSum residual_sums(residual);
  const RunningSum described(expected);
  // From twice the rise time on, a rig passes well over half of each contrast.
  for (std::size_t j = 0, width = 1; j < trace.noise.contrasts.size(); ++j, width *= 2) {
    if (static_cast<double>(width) < 2 * trace.rise) {
      continue;
    }
    double described_squares = 0;
    double missing = 0;
    for (std::size_t at = width; at + width <= expected.size(); at += width) {
      described_squares += square(described.contrast(at, width));
      missing -= described.contrast(at, width) * residual_sums.contrast(at, width);
    }
    if (missing - most_missing_share * described_squares >
        least_significance * trace.noise.contrasts[j] * std::sqrt(described_squares)) {
      return true;
    }
  }
  return false;
}

/// The first edge of the description that the trace does not have. The allowance for the edge
/// itself would hide that, if it is small or if the next edge takes it back soon.
std::optional<Stretch> absent_edge(const Measurement& trace, std::span<const double> residual,
                                   std::span<const double> expected, const Settling& settling,
                                   const Thresholds& thresholds) {
  constexpr double absent_share = 0.75;      // of an edge; noise may leave or add the rest
  constexpr double shortest_window = 4;      // samples; an edge may be off by two
  constexpr std::size_t longest_window = 8;  // times the shortest; the level test sees the rest
  const RunningSum residual_sums(residual);
  const RunningSum described(expected);
  const RunningSum cumulative_creep(settling.cumulative_creep);
  const auto shortest = static_cast<std::size_t>(std::max(2 * trace.rise, shortest_window));
  for (std::size_t at = 1; at < expected.size(); ++at) {
    const double jump = expected[at] - expected[at - 1];
    const std::size_t longest =
        std::abs(jump) > thresholds.floor()
            ? std::min({at, expected.size() - at, longest_window * shortest})
            : 0;
    for (std::size_t width = shortest; width <= longest; width *= 2) {
      const double described_share = described.contrast(at, width) / jump;
      const double missing = -residual_sums.contrast(at, width) / jump;
      if (described_share > absent_share && missing > absent_share * described_share &&
          missing < described_share / absent_share &&
          missing * std::abs(jump) > thresholds.contrast(width, width) +
                                         cumulative_creep.contrast(at, width) -
                                         most_creep * std::abs(jump)) {
        return Stretch{at - width, at + width};
      }
    }
  }
  return std::nullopt;
}

/// The first stretch in which the description fails under one calibration.
std::optional<Stretch> test_calibrated(const Measurement& trace, std::span<const double> recorded,
                                       std::span<const double> described,
                                       const Calibration& calibration, double span,
                                       std::size_t from) {
  const Column expected = calibration.apply(described);
  Column residual(recorded.size());
  for (std::size_t i = 0; i < residual.size(); ++i) {
    const bool is_copied =
        std::abs(recorded[i] - described[i]) < copy_precision * trace.noise.count;
    residual[i] = is_copied ? 0 : trace.values[i] - expected[i];
  }
  Settling settling(expected, trace.rise);
  allow_for_spikes(settling.edge, residual, 0, trace.artefacts, trace.noise.interval);
  const Thresholds thresholds(trace.noise, std::max(span, trace.span));
  if (const auto failure = first_failure(residual, settling, thresholds, from)) {
    return failure;
  }
  // The peaks of described noise or waves may have been taken for artefacts, and are not missing.
  for (const Artefact& artefact : trace.artefacts) {
    std::fill_n(&residual[artefact.begin], artefact.size(), 0);
  }
  return lacks_detail(trace, residual, expected)
             ? Stretch{from, described.size()}
             : absent_edge(trace, residual, expected, settling, thresholds);
}

}  // namespace

Examination examine(Measurement trace, std::span<const double> recorded,
                    std::span<const double> described, double span, std::size_t from) {
  restore_described_interference(trace, described);
  const std::array calibrations = plausible_calibrations(trace, described, span);
  Examination result{calibrations.front()};
  for (const Calibration& calibration : calibrations) {
    const std::optional<Stretch> failure =
        test_calibrated(trace, recorded, described, calibration, span, from);
    if (!failure) {
      return {result.calibration};
    }
    result.failure = result.failure ? result.failure : failure;
  }
  // An edge at the wrong time pulls the delay off, so that an earlier, sound edge fails first. If
  // the edges so far have a delay with which the test gets further, the fault lies there.
  const Stretch first = *result.failure;
  if (const Calibration early = with_delay_before(first.end, result.calibration, trace, described);
      early.delay != result.calibration.delay) {
    const auto later = test_calibrated(trace, recorded, described, early, span, from);
    result.failure = later && later->begin >= first.end ? *later : first;
  }
  return result;
}

}  // namespace nwbstim::comparison
