#pragma once

#include "abf/channel_unit.hpp"

namespace nwbstim::abf {

/// The components of each sweep of an output that played a stimulus file. The waveform comes from
/// that file or, where it is missing or has changed, from the copy that Clampex keeps in the
/// recording. Throws UnknownCommand if there is neither.
std::vector<Stimulus> describe_stimulus_file(const Source& source, const Header& header,
                                             const Output& output, const AbfOptions& options,
                                             std::vector<std::string>& notes);

}  // namespace nwbstim::abf
