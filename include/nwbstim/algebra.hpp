#pragma once

#include <nwbstim/stimulus.hpp>

/// \file
/// Arithmetic on stimuli. Each result is made of components, so it can be stored and read back.
/// Where two components would share a name, the second gets a number after it. An operation throws
/// ComponentError if it would add different units, such as amperes and volts, or if its result is
/// beyond the `limits`.

namespace nwbstim {

/// Returns the sum, which has the components of both.
Stimulus operator+(const Stimulus& a, const Stimulus& b);
/// Returns the components of `a`, and those of `b` inside a `sum` with a gain of -1.
Stimulus operator-(const Stimulus& a, const Stimulus& b);
/// Returns the components inside a `sum` with a gain of -1.
Stimulus operator-(const Stimulus& a);

/// Adds a constant level as an `offset`. It starts at time 0, or where the stimulus begins if that
/// is earlier, and it has no end.
Stimulus operator+(const Stimulus& a, Amplitude level);
/// Gives the same as `a + level`.
Stimulus operator+(Amplitude level, const Stimulus& a);
/// Gives the same as `a + -level`.
Stimulus operator-(const Stimulus& a, Amplitude level);
/// Gives the same as `-a + level`.
Stimulus operator-(Amplitude level, const Stimulus& a);

/// Returns the `product` of the two. At most one factor may have a unit, and the other is a pure
/// number. If neither states a unit, the first takes the unit of the series. Throws ComponentError
/// if both have a unit.
Stimulus operator*(const Stimulus& a, const Stimulus& b);
/// Scales the stimulus. If `gain` has a unit, as `50_pA` does, the stimulus must have none, and the
/// result has that unit.
Stimulus operator*(const Stimulus& a, Amplitude gain);
/// Gives the same as `a * gain`.
Stimulus operator*(Amplitude gain, const Stimulus& a);

/// Returns the absolute value of the waveform, as an `absolute` component.
Stimulus abs(const Stimulus& a);

/// Returns the stimulus `delay` later, or earlier if that is negative. Throws ComponentError if
/// `delay` is not finite.
Stimulus shift(const Stimulus& a, Seconds delay);

/// Returns `a` and then `b`, whose time 0 is at `gap` after the end of `a`. Throws InputError if
/// `a` has no end, as when it holds an `offset`.
Stimulus concatenate(const Stimulus& a, const Stimulus& b, Seconds gap = 0);

/// Returns the stimulus as one component: its only one, or else a `sum` of all that is named "sum".
Component as_component(const Stimulus& a);

/// Tells whether two descriptions give the same value at all times, to within `tolerance` times the
/// largest value of either. Edges that are less than 1 ns apart count as the same, and stimuli in
/// different units are never the same. Throws as `breakpoints` does if either cannot be evaluated.
bool same_waveform(const Stimulus& a, const Stimulus& b, double tolerance = 1e-9);

}  // namespace nwbstim
