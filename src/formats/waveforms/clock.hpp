#pragma once

#include <functional>
#include <nwbstim/quantity.hpp>
#include <nwbstim/waveform_file.hpp>
#include <span>

/// When the samples of a waveform file were taken.
namespace nwbstim::waveforms {

/// Times as a file holds them, before any unit is applied.
struct TimeColumn {
  std::span<const double> times{};
  Precision rounding{};
  std::string unit{};   ///< as the file states it, if it does
  std::string where{};  ///< the place of its header
  std::function<std::string(std::size_t)> place_of_sample{};
};

/// Whether a column without a name rises as times do.
bool looks_like_time(std::span<const double> values);

/// Whether times are `1 / rate` apart in seconds, milliseconds, microseconds or samples.
bool fits_rate(const TimeColumn& column, double rate);

/// A Trace with only its `rate` or its `read_times` set. Times that are uniform as far as their
/// digits tell give the roundest rate that fits them.
Trace clock_of(const TimeColumn& column, const WaveformOptions& options);

/// The same for a file without times.
Trace clock_of(const WaveformOptions& options, std::string_view source);

}  // namespace nwbstim::waveforms
