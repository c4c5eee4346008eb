#pragma once

#include "abf/channel_unit.hpp"

namespace nwbstim::abf {

/// One sweep of one input, in SI, read on demand. `input` is a place in `header.inputs`.
Trace input_trace(std::shared_ptr<const Source> source, const Header& header, std::size_t input,
                  std::size_t sweep, const ChannelUnit& unit);

}  // namespace nwbstim::abf
