#pragma once

#include <nwbstim/infer.hpp>

namespace nwbstim::inference {

bool has_gaps(const Trace& trace);

/// Infers each run of a trace by itself if its timestamps have gaps, since nothing is known about
/// the time between them. It is nothing if there is only one run.
std::optional<Inference> infer_between_gaps(const Trace& trace);

}  // namespace nwbstim::inference
