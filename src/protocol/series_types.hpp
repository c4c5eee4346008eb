#pragma once

#include <array>
#include <nwbstim/protocol.hpp>

namespace nwbstim {

/// A core type of series, and our subtype of it that holds components.
struct SeriesType {
  SeriesKind kind;
  std::string_view core;
  std::string_view composed;
  std::string_view unit;  ///< that core fixes; empty if it is free

  [[nodiscard]] bool is_patch_clamp() const {
    return kind == SeriesKind::current_clamp || kind == SeriesKind::voltage_clamp;
  }
};

inline constexpr std::array series_types{
    SeriesType{SeriesKind::current_clamp, "CurrentClampStimulusSeries",
               "ComposedCurrentClampStimulusSeries", units::amperes},
    SeriesType{SeriesKind::voltage_clamp, "VoltageClampStimulusSeries",
               "ComposedVoltageClampStimulusSeries", units::volts},
    SeriesType{SeriesKind::optogenetic, "OptogeneticSeries", "ComposedOptogeneticSeries",
               units::watts},
    SeriesType{SeriesKind::time_series, "TimeSeries", "ComposedTimeSeries", ""}};

/// `kind` must not be `unspecified`.
inline const SeriesType& series_type(SeriesKind kind) {
  return series_types.at(static_cast<std::size_t>(kind) - 1);
}

/// For a signal that does not say what it drove. Amperes and volts are taken for patch clamp.
inline SeriesKind kind_by_unit(std::string_view unit) {
  return unit == units::amperes ? SeriesKind::current_clamp
         : unit == units::volts ? SeriesKind::voltage_clamp
                                : SeriesKind::time_series;
}

/// "current" or "voltage", and empty for a series that is not of patch clamp.
inline std::string_view clamp_name(SeriesKind kind) {
  return kind == SeriesKind::current_clamp   ? "current"
         : kind == SeriesKind::voltage_clamp ? "voltage"
                                             : "";
}

/// The unit of what is recorded under this clamp.
inline std::string_view response_unit(SeriesKind clamp) {
  return clamp == SeriesKind::voltage_clamp ? units::amperes : units::volts;
}

}  // namespace nwbstim
