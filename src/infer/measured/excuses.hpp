#pragma once

#include "infer/measured/artefacts.hpp"
#include "infer/pieces/statistics.hpp"

/// By how much each sample of a measured trace may be off its description, noise aside.
namespace nwbstim::inference {

/// From the sample before; 0 at the first and past the last.
inline double change_at(std::span<const double> values, std::size_t i) {
  return i == 0 || i >= values.size() ? 0 : values[i] - values[i - 1];
}

struct Jump {
  std::size_t at;
  double height;
  std::size_t room;  ///< samples to the nearest other jump
};

/// The described jumps of more than `sigma`, where the residual is not NaN.
std::vector<Jump> jumps_of(std::span<const double> described, const Column& residual, double sigma);

/// In samples, how late the jumps come. A filter delays them all alike.
std::size_t common_lag(const std::vector<Jump>& jumps, const Column& residual, double interval);

/// The filter delays slopes as well, and rounds their corners.
Column excused_by_slopes(std::span<const double> described, double sigma, double interval);

/// These raise what is excused.
void excuse_edges(Column& excused, const std::vector<Jump>& jumps, std::size_t lag,
                  double interval);
void excuse_wakes(Column& excused, const std::vector<Artefact>& artefacts, double sigma,
                  double interval);

}  // namespace nwbstim::inference
