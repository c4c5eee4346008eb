#pragma once

#include <optional>

#include "infer/measured/segments.hpp"

/// Where two segments of a measured trace meet, before anything is known of its filter.
namespace nwbstim::inference {

/// The samples in a stretch, with NaN for the artefacts that are large beside the jump. Overshoot
/// passes for an artefact too, but for a small one.
Column samples_near_jump(const Measurement& measurement, Stretch stretch, double jump);

/// Where the lines cross, if the trace bends there and does not jump.
std::optional<std::size_t> corner_between(const Segment& before, const Segment& after,
                                          const Noise& noise);

}  // namespace nwbstim::inference
