#pragma once

#include <array>
#include <nwbstim/component.hpp>

namespace nwbstim {

/// What an experimenter would call a stimulus, whichever types describe it.
enum class StimulusKind { steps, ramp, train, chirp, sine, noise, flat, other };

inline constexpr std::array<std::string_view, 8> stimulus_kind_names{
    "steps", "ramp", "train", "chirp", "sine", "noise", "flat", "other"};

/// The kind that the components share, or else `other`. It is `flat` if there are none.
StimulusKind kind_of(const std::vector<const Component*>& components);

}  // namespace nwbstim
