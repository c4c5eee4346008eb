#pragma once

#include <nwbstim/stimulus.hpp>
#include <span>

namespace nwbstim::inference {

/// Restates the steps of these sweeps as a rig's table of epochs has them: one after another, on
/// the level that is the same in every sweep. One sweep cannot show whether the levels a, b, a are
/// three steps or one step on another, nor whether its first level is the holding level. A family
/// shows it by what varies, so the table is taken unless more numbers vary in it than before.
///
/// The sweeps differ in numbers alone, and keep their waveforms. `end` is the time of their last
/// sample. Levels that differ by no more than `noise` count as one.
void restate_as_epochs(std::span<Stimulus* const> sweeps, double end, double noise);

}  // namespace nwbstim::inference
