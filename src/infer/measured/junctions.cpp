#include "infer/measured/junctions.hpp"

namespace nwbstim::inference {

Column samples_near_jump(const Measurement& measurement, Stretch stretch, double jump) {
  Column values(&measurement.values[stretch.begin], measurement.values.data() + stretch.end);
  for (const Artefact& artefact : artefacts_in(measurement.artefacts, stretch)) {
    for (std::size_t i = std::max(artefact.begin, stretch.begin);
         artefact.peak > 0.6 * std::abs(jump) && i < std::min(artefact.end, stretch.end); ++i) {
      values[i - stretch.begin] = NAN;
    }
  }
  return values;
}

std::optional<std::size_t> corner_between(const Segment& before, const Segment& after,
                                          const Noise& noise) {
  const double bend = after.slope() - before.slope();
  const std::size_t middle = (before.end + after.begin) / 2;
  const double jump = after.at(middle) - before.at(middle);
  const double corner = static_cast<double>(middle) - jump / bend;
  const double explained = std::abs(bend) * static_cast<double>(after.begin - before.end + 8) / 2 +
                           noise.sigma +
                           3 * (before.error_at(middle, noise) + after.error_at(middle, noise));
  if (bend == 0 || std::abs(jump) > explained || corner < static_cast<double>(before.begin + 2) ||
      corner > static_cast<double>(after.end) - 2) {
    return std::nullopt;
  }
  return static_cast<std::size_t>(std::ceil(corner));
}

std::size_t half_height(const Segment& before, const Segment& after,
                        const Measurement& measurement) {
  const Stretch near{before.end - std::min<std::size_t>(before.size() / 2, 40),
                     after.begin + std::min<std::size_t>((after.size() + 1) / 2, 40)};
  const double jump = after.at(after.begin) - before.at(after.begin);
  // Where a sharp step fits best. An artefact counts only if it may be the edge's own transient.
  const Column masked = samples_near_jump(measurement, near, jump);
  double sum = 0;
  double least = 0;
  Stretch best{near.begin, near.begin};
  for (std::size_t i = near.begin; i < near.end; ++i) {
    const double past = (measurement.values[i] - (before.at(i) + after.at(i)) / 2) / jump;
    const bool counts =
        !std::isnan(masked[i - near.begin]) || (i >= before.end && i < after.begin && past > -0.75);
    sum += std::isnan(past) || !counts ? 0 : std::clamp(past, -1.0, 1.0);
    best = {sum < least ? i + 1 : best.begin, sum <= least ? i + 1 : best.end};
    least = std::min(least, sum);
  }
  return (best.begin + best.end) / 2;
}

}  // namespace nwbstim::inference
