#pragma once

#include "infer/measured/segments.hpp"

/// The artefacts in a trace whose stimulus is not yet known.
namespace nwbstim::inference {

/// What is left of the samples without their running median, which follows edges but no spike.
Column without_trend(std::span<const double> values, double interval);

/// `rest` is what `without_trend` leaves of the values. Near edges and brief pulses that is more
/// than artefacts, so each is checked against the values themselves.
std::vector<Artefact> find_spikes(const Column& values, const Column& rest, double sigma,
                                  double interval);

/// The shapes of the nearest artefacts that are like one of the measurement's, which lies on a
/// jump, and that are themselves well within a segment.
std::vector<Column> twins_of(const Artefact& artefact, double jump, const Measurement& measurement,
                             const std::vector<Segment>& segments);

/// The clean samples of a stretch, with NaN also just beside the artefacts. What they add there is
/// below the noise, but adds up over many.
Column without_skirts(const Measurement& measurement, Stretch stretch);

/// Spikes that no single sample gives away would still bias a level. Among values along one line
/// they show in the sum over half a millisecond, and become NaN.
void mask_faint_spikes(Column& values, const Measurement& measurement);

}  // namespace nwbstim::inference
