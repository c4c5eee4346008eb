#pragma once

#include "compare/statistics.hpp"
#include "infer/waves/fit.hpp"

namespace nwbstim::inference {

/// Up to `most` samples of a stretch, in order: one from each of as many equal parts. They are
/// unevenly spaced, so that no frequency can hide between them.
std::vector<std::size_t> uneven_samples(Stretch stretch, std::size_t most);

/// What waves are fitted to: a few hundred `uneven_samples` of the segments under them.
class Rows {
 public:
  Rows(const Waves& waves, const StraightSegments& segments, const WaveFitter& fitter,
       std::size_t detail);

  /// Takes each segment's own line out of a column.
  void detrend(Column& column) const;

  double nyquist;  ///< in rad/s
  std::vector<std::size_t> samples;
  Column times;
  Column values;  ///< less the held waves
  Column tolerance_factors;

 private:
  void add(const StraightSegment& segment, std::size_t rows, const Waves& waves,
           const WaveFitter& fitter);

  std::vector<std::size_t> ends_;  // of each segment's rows
};

}  // namespace nwbstim::inference
