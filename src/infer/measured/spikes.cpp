#include "infer/measured/spikes.hpp"

namespace nwbstim::inference {
namespace {

/// Adds the parts of an artefact that lie between runs in which the values hold still.
void add_restless_parts(const Artefact& artefact, const Column& values, const Column& rest,
                        double sigma, double interval, std::vector<Artefact>& parts) {
  const auto core = std::ranges::count_if(
      std::span(rest).subspan(artefact.begin, artefact.size()),
      [&](double residual) { return std::abs(residual) > artefact.peak / 2; });
  const auto window = std::clamp<std::size_t>(core * 2 / 3, 8, samples_in(0.7e-3, interval, 8, 64));
  std::size_t begin = artefact.begin;
  for (std::size_t i = begin; i + window <= artefact.end && artefact.peak > 12 * sigma; ++i) {
    const std::size_t middle = i + window / 2;
    const double share = std::abs(rest[middle]) / artefact.peak;
    // Half way up lies the top of a pulse that carries the spike, and may still ring.
    const double variance = 1.5 * square(sigma) + (share > 0.3 ? square(artefact.peak / 100) : 0);
    if (const LineFit fit = fit_line(values, {i, i + window});
        share < 0.8 && fit.yy < fit.n * variance) {
      if (middle > begin) {
        parts.push_back({{begin, middle}});
      }
      begin = middle + 1;
    }
  }
  parts.push_back({{begin, artefact.end}});
}

/// The peak of an artefact in a stretch, beyond the levels on both sides; 0 if it holds only an
/// edge or a pulse. `others` has NaN in all stretches that may be artefacts.
double peak_in(Stretch stretch, const Column& values, const Column& others, double sigma,
               double interval) {
  const std::size_t side = std::max<std::size_t>(stretch.size() / 3, 8);
  const Stretch near = stretch.widened(side, values.size());
  Column levels;
  for (const Stretch& beside : {Stretch{near.begin, stretch.begin}, {stretch.end, near.end}}) {
    Column level;
    std::ranges::copy_if(std::span(others).subspan(beside.begin, beside.size()),
                         std::back_inserter(level), [](double v) { return !std::isnan(v); });
    if (!level.empty()) {
      levels.push_back(median(level));
    }
  }
  if (levels.empty()) {
    return 0;
  }
  const auto [low, high] = std::ranges::minmax(levels);
  Column beyond;
  for (std::size_t i = near.begin; i < near.end; ++i) {
    beyond.push_back(values[i] - std::clamp(values[i], low, high));
  }
  double peak = 0;
  double highest = 0;
  for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
    highest = std::max(highest, std::abs(beyond[i - near.begin]));
  }
  for (const Artefact& again : find_artefacts(beyond, 0.8 * sigma, interval)) {
    const bool is_inside = again.overlaps({stretch.begin - near.begin, stretch.end - near.begin});
    peak = is_inside ? std::max(peak, again.peak) : peak;
  }
  return peak > highest / 2 && highest > 4 * sigma ? highest : 0;
}

}  // namespace

Column without_trend(std::span<const double> values, double interval) {
  // A wide median needs only every few samples.
  const std::size_t half = samples_in(2.5e-3, interval, 5, 2000);
  const std::size_t stride = 1 + half / 64;
  Column rest(values.size());
  Column window;
  for (std::size_t i = 0, oldest = 0, next = 0; i < values.size(); ++i) {
    for (; next < std::min(values.size(), i + half + 1); next += stride) {
      window.insert(std::ranges::lower_bound(window, values[next]), values[next]);
    }
    for (; oldest + half < i; oldest += stride) {
      window.erase(std::ranges::lower_bound(window, values[oldest]));
    }
    rest[i] = values[i] - window[window.size() / 2];
  }
  return rest;
}

std::vector<Artefact> find_spikes(const Column& values, const Column& rest, double sigma,
                                  double interval) {
  std::vector<Artefact> spikes;
  for (const Artefact& artefact : find_artefacts(rest, sigma, interval)) {
    add_restless_parts(artefact, values, rest, sigma, interval, spikes);
  }
  const Column others = without_artefacts(values, spikes);
  for (Artefact& spike : spikes) {
    spike.peak = peak_in(spike, values, others, sigma, interval);
  }
  std::erase_if(spikes, [](const Artefact& spike) { return spike.peak == 0; });
  return spikes;
}

std::vector<Column> twins_of(const Artefact& artefact, double jump, const Measurement& measurement,
                             const std::vector<Segment>& segments) {
  constexpr std::size_t most_twins = 3;
  constexpr std::ptrdiff_t farthest = 12;
  const std::ptrdiff_t own = &artefact - measurement.artefacts.data();
  std::vector<Column> twins;
  for (std::ptrdiff_t step = 2; step < 2 * farthest && twins.size() < most_twins; ++step) {
    const std::ptrdiff_t k = own + (step % 2 == 0 ? -step / 2 : step / 2);
    if (k < 0 || k >= std::ssize(measurement.artefacts)) {
      continue;
    }
    const Artefact& other = measurement.artefacts[k];
    const std::size_t pad = 2 + other.size() / 6;
    const auto under = std::ranges::upper_bound(segments, other.begin, {}, &Segment::end);
    if (under != segments.end() && under->begin + pad <= other.begin &&
        other.end + pad <= under->end &&
        std::abs(other.peak - artefact.peak) < std::abs(jump) + 0.3 * other.peak) {
      Column& twin = twins.emplace_back();
      for (std::size_t i = other.begin - pad; i < other.end + pad; ++i) {
        twin.push_back(measurement.values[i] - under->at(i));
      }
    }
  }
  return twins;
}

Column without_skirts(const Measurement& measurement, Stretch stretch) {
  Column values(measurement.clean.data() + stretch.begin, measurement.clean.data() + stretch.end);
  for (const Artefact& artefact : artefacts_in(measurement.artefacts, stretch)) {
    const std::size_t skirt = std::min(artefact.size() / 6, stretch.size() / 40);
    const std::size_t from = std::max(artefact.begin, stretch.begin + skirt) - skirt;
    std::fill_n(&values[from - stretch.begin], std::min(artefact.end + skirt, stretch.end) - from,
                NAN);
  }
  return values;
}

void mask_faint_spikes(Column& values, const Measurement& measurement) {
  const std::size_t width = samples_in(0.5e-3, measurement.interval, 3, 100);
  if (values.size() < 16 * width) {
    return;
  }
  const LineFit line = fit_line(values, {0, values.size()});
  Column sums{0};
  for (std::size_t i = 0; i < values.size(); ++i) {
    sums.push_back(sums.back() +
                   (std::isnan(values[i]) ? 0 : values[i] - line.at(static_cast<double>(i))));
  }
  const auto n = static_cast<double>(width);
  const double limit = 5 * n * measurement.noise.error(n);
  for (std::size_t i = 0; i + width <= values.size(); ++i) {
    if (std::abs(sums[i + width] - sums[i]) > limit) {
      std::fill(&values[i - std::min(i, width)],
                values.data() + std::min(i + 2 * width, values.size()), NAN);
    }
  }
}

}  // namespace nwbstim::inference
