#pragma once

#include <nwbstim/stimulus.hpp>
#include <span>

#include "compare/statistics.hpp"

/// The numbers of a description as flat lists, so that sweeps can be compared number by number. The
/// waveform is linear in its amplitudes, which include slopes. All other numbers are its timing.
namespace nwbstim::inference {

using Components = std::vector<Component>;

/// Digits of a time that was computed from others. The rest is the noise of binary arithmetic.
constexpr int timing_digits = 12;

/// An array of amplitudes counts as one: its largest element.
std::vector<double> amplitudes_of(const Components& components);
Components with_amplitudes(const Components& components, std::span<const double> amplitudes);

std::vector<double> timing_of(const Components& components);
/// Throws ComponentError if the numbers make no valid components.
Components with_timing(const Components& components, std::span<const double> timing);

/// The components, with a holding level at the front. One of 0 is added if they have none.
Components with_holding(const Stimulus& stimulus);

/// The times at which a component, or one of its pulses, begins or ends, in order. Times that are
/// no more than `resolution` apart count as one. A long train gives its first thousands only.
std::vector<double> edges_of(const Components& components, double resolution);

/// Whether the components are made of few enough straight lines for `edges_of` to give them all.
bool is_straight(const Components& components);

/// A value that a description should have at a time.
struct Probe {
  double time = 0;
  double value = 0;
  double error = 1;  ///< its standard error
};

struct FittedAmplitude {
  double value = 0;
  double error = 0;  ///< its standard error
  double reach = 0;  ///< the most that an amplitude of 1 adds at any probe; 0 if none shows it
};

/// The amplitudes with which the components come nearest to the probes, by least squares.
std::vector<FittedAmplitude> fit_amplitudes(const Components& components,
                                            std::span<const Probe> probes);

}  // namespace nwbstim::inference
