#include "infer/waves/rows.hpp"

#include <numbers>

namespace nwbstim::inference {
namespace {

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
  const std::size_t spacing = 1 + 8 * total / budget;
  for (std::size_t c = first, passed = 0; c < end; passed += segments[c++].size()) {
    if (c == first || c + 1 == end || (passed + segments[c].size()) / spacing > passed / spacing) {
      rows[c] = std::max({rows[c], std::size_t{8}, budget * segments[c].size() / total});
    }
  }
}

}  // namespace

Rows::Rows(const Waves& waves, const StraightSegments& segments, const WaveFitter& fitter,
           std::size_t detail)
    : nyquist(std::numbers::pi / fitter.clock().interval()) {
  const auto n_free = static_cast<std::size_t>(std::ranges::count_if(waves, &Wave::is_free));
  std::vector<std::size_t> rows(segments.size());
  for (const Wave& wave : waves) {
    if (wave.is_free()) {
      spread_rows(segments, wave.support, (96 + 32 * n_free) * detail, rows);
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
  // The ends of a segment may have run a little into what follows.
  const std::size_t trim = segment.size() >= 16 ? 1 + segment.size() / 64 : 0;
  const std::size_t size = segment.size() - 2 * trim;
  const std::size_t n = std::min(size, rows);
  for (std::size_t k = 0; k < n; ++k) {
    const auto place = static_cast<double>(k);
    const double shift = place * place * std::numbers::phi;
    const double share = (place + shift - std::floor(shift)) / static_cast<double>(n);
    const std::size_t i =
        segment.begin + trim + static_cast<std::size_t>(share * static_cast<double>(size));
    samples.push_back(i);
    times.push_back(fitter.clock().time(i));
    values.push_back(fitter.left(held, i));
    tolerance_factors.push_back(segment.tolerance_factor);
  }
  ends_.push_back(times.size());
}

}  // namespace nwbstim::inference
