#pragma once

#include <nwbstim/stimulus.hpp>

/// Arithmetic on stimuli. Each result is made of components, so it can be stored and read back.
/// Where two components would share a name, the second gets a number after it.
namespace nwbstim {

Stimulus operator+(const Stimulus& a, const Stimulus& b);
Stimulus operator-(const Stimulus& a, const Stimulus& b);
Stimulus operator-(const Stimulus& a);

/// A number is an `offset` from time 0 on, or from the stimulus' beginning if that is earlier.
Stimulus operator+(const Stimulus& a, Amplitude level);
Stimulus operator+(Amplitude level, const Stimulus& a);
Stimulus operator-(const Stimulus& a, Amplitude level);
Stimulus operator-(Amplitude level, const Stimulus& a);

/// At most one factor may have a unit; the other is a pure number. If neither states one, the
/// first takes the unit of the series.
Stimulus operator*(const Stimulus& a, const Stimulus& b);
Stimulus operator*(const Stimulus& a, Amplitude gain);
Stimulus operator*(Amplitude gain, const Stimulus& a);

Stimulus abs(const Stimulus& a);

/// The same, `delay` later.
Stimulus shift(const Stimulus& a, Seconds delay);

/// `a`, and then `b` with its time 0 at `gap` after the end of `a`. `a` must have an end.
Stimulus concatenate(const Stimulus& a, const Stimulus& b, Seconds gap = 0);

/// The stimulus as one component: its only one, or else their sum.
Component as_component(const Stimulus& a);

/// Whether two descriptions give the same value at all times, to within `tolerance` times the
/// largest value of either. Edges that are less than 1 ns apart count as the same.
bool same_waveform(const Stimulus& a, const Stimulus& b, double tolerance = 1e-9);

}  // namespace nwbstim
