// The multiscale test of a residual. The means of all windows are tested first, and then their
// contrasts, which show a small pulse on a level that may still creep.
#include "compare/residual_test.hpp"

#include "compare/running_sum.hpp"

namespace nwbstim::comparison {
namespace {

/// The first run of failing windows of one length.
template <class Fails>
Stretch first_run(std::size_t from, std::size_t n, std::size_t width, const Fails& fails) {
  Stretch run;
  for (std::size_t at = from; at + width <= n; at += stride_for(width)) {
    if (fails(at)) {
      run = run.with({at, at + width});
    } else if (!run.empty() && at >= run.end) {
      break;
    }
  }
  return run;
}

/// Shorter windows say better where a failure begins, and longer ones where it ends.
void note_failure(Stretch& first, Stretch run, std::size_t width) {
  if (!run.empty() && (first.empty() || run.end <= first.begin)) {
    first = run;
  } else if (run.overlaps(first)) {
    first.end = std::max(first.end, run.end - width);
  }
}

}  // namespace

std::optional<Stretch> first_failure(std::span<const double> residual, const Settling& settling,
                                     const Thresholds& thresholds, std::size_t from) {
  const std::size_t n = residual.size();
  const RunningSum sums(residual);
  const RunningSum edge(settling.edge);
  const RunningSum creep(settling.creep);
  const RunningSum cumulative_creep(settling.cumulative_creep);
  Stretch first;
  for (std::size_t width = 1; width <= n; width *= 2) {
    const double least = thresholds.leniency(width) * thresholds.level(width);
    const auto is_off = [&](std::size_t at) {
      const std::size_t end = at + width;
      const double mean = std::abs(sums.mean(at, end));
      return mean > least && mean > edge.mean(at, end) + std::hypot(least, creep.mean(at, end));
    };
    note_failure(first, first_run(from, n, width, is_off), width);
  }
  for (std::size_t width = 1; width <= thresholds.widest() && first.empty(); width *= 2) {
    const double least = thresholds.leniency(width) * thresholds.contrast(width, width);
    const auto jumps = [&](std::size_t at) {
      const double excess = std::abs(sums.contrast(at + width, width)) - least;
      return excess > 0 && excess > 2 * edge.mean(at, at + 2 * width) +
                                        cumulative_creep.contrast(at + width, width);
    };
    first = first_run(from, n, 2 * width, jumps);
  }
  return first.empty() ? std::nullopt : std::optional(first);
}

}  // namespace nwbstim::comparison
