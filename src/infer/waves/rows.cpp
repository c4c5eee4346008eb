// Picks the samples that waves are fitted to, so that a fit takes the same time for any length.
#include "infer/waves/rows.hpp"

#include <numbers>

namespace nwbstim::inference {
namespace {

/// A wave is fitted to so many rows, and so many more for each wave that is fitted with it.
constexpr std::size_t base_rows = 96;
constexpr std::size_t rows_per_wave = 32;
/// A segment gets at least so many rows or none, since its own line uses up two.
constexpr std::size_t fewest_segment_rows = 8;
/// The ends of a segment may have run a little into what follows. If it has so many samples, one
/// sample and this part of it are left out at each end.
constexpr std::size_t shortest_trimmed = 16;
constexpr std::size_t trimmed_part = 64;

/// Asks for `budget` rows in the segments of a stretch: in the outer two, and in others by their
/// size.
void spread_rows(const StraightSegments& segments, Stretch stretch, std::size_t budget,
                 std::vector<std::size_t>& rows) {
  const auto place = [&](auto is_before) {
    return static_cast<std::size_t>(std::ranges::partition_point(segments, is_before) -
                                    segments.begin());
  };
  const std::size_t first =
      place([&](const StraightSegment& segment) { return segment.end <= stretch.begin; });
  const std::size_t end =
      place([&](const StraightSegment& segment) { return segment.begin < stretch.end; });
  std::size_t total = 0;
  for (std::size_t c = first; c < end; ++c) {
    total += segments[c].size();
  }
  const std::size_t spacing = 1 + fewest_segment_rows * total / budget;
  for (std::size_t c = first, passed = 0; c < end; passed += segments[c++].size()) {
    if (c == first || c + 1 == end || (passed + segments[c].size()) / spacing > passed / spacing) {
      rows[c] = std::max({rows[c], fewest_segment_rows, budget * segments[c].size() / total});
    }
  }
}

}  // namespace

std::vector<std::size_t> uneven_samples(Stretch stretch, std::size_t most) {
  std::vector<std::size_t> samples(std::min(stretch.size(), most));
  for (std::size_t k = 0; k < samples.size(); ++k) {
    // The fractional parts of k² times an irrational number have no period.
    const auto place = static_cast<double>(k);
    const double shift = place * place * std::numbers::phi;
    const double share = (place + shift - std::floor(shift)) / static_cast<double>(samples.size());
    samples[k] =
        stretch.begin + static_cast<std::size_t>(share * static_cast<double>(stretch.size()));
  }
  return samples;
}

Rows::Rows(const Waves& waves, const StraightSegments& segments, const WaveFitter& fitter,
           std::size_t detail)
    : nyquist(std::numbers::pi / fitter.clock().interval()) {
  const auto n_free = static_cast<std::size_t>(std::ranges::count_if(waves, &Wave::is_free));
  std::vector<std::size_t> rows(segments.size());
  for (const Wave& wave : waves) {
    if (wave.is_free()) {
      spread_rows(segments, wave.support, (base_rows + rows_per_wave * n_free) * detail, rows);
    }
  }
  for (std::size_t c = 0; c < segments.size(); ++c) {
    if (rows[c] > 0 && segments[c].size() > 2) {
      add(segments[c], rows[c], waves, fitter);
    }
  }
  detrend(values);
}

void Rows::detrend(Column& column) const {
  std::size_t begin = 0;
  for (const std::size_t end : ends_) {
    inference::detrend(std::span(times).subspan(begin, end - begin),
                       std::span(column).subspan(begin, end - begin));
    begin = end;
  }
}

void Rows::add(const StraightSegment& segment, std::size_t rows, const Waves& waves,
               const WaveFitter& fitter) {
  Waves held = waves_at(waves, segment.begin + segment.size() / 2);
  std::erase_if(held, [](const Wave& wave) { return !wave.held; });
  const std::size_t trim =
      segment.size() >= shortest_trimmed ? 1 + segment.size() / trimmed_part : 0;
  for (const std::size_t i : uneven_samples({segment.begin + trim, segment.end - trim}, rows)) {
    samples.push_back(i);
    times.push_back(fitter.clock().time(i));
    values.push_back(fitter.left(held, i));
    tolerance_factors.push_back(segment.tolerance_factor);
  }
  ends_.push_back(times.size());
}

}  // namespace nwbstim::inference
