#pragma once

#include "abf/channel_unit.hpp"
#include "abf/course.hpp"

namespace nwbstim::abf {

/// Where the samples of a ramp of N samples lie on its way.
enum class RampSamples {
  centred,    ///< sample k at (k + ½) / N, as Clampex records it
  end_to_end  ///< sample k at k / (N − 1), as pyABF draws it
};

/// The components of each sweep, named after their epochs: "step B", "ramp C". An epoch that leaves
/// the holding level in any sweep is a component in all, so that the sweeps are one family.
/// Throws UnknownCommand.
std::vector<Stimulus> describe_courses(const std::vector<Course>& courses, double rate,
                                       const ChannelUnit& unit,
                                       RampSamples ramps = RampSamples::centred);

/// The `offset` that stands for a holding level, which is in SI.
Component holding_at(double level);

}  // namespace nwbstim::abf
