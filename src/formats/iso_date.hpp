#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace nwbstim {

enum class DateForm { malformed, without_zone, with_zone };

/// NWB's part of ISO 8601: `YYYY-MM-DD[Thh:mm:ss[.f…][Z|±hh:mm]]`.
DateForm date_form(std::string_view text);

/// What is wrong with a malformed date and how to write it, as the end of a sentence. Other tools
/// write forms that ISO 8601 allows and NWB does not, and those are spelled out anew.
std::string describe_malformed(std::string text);

/// The same date and time in NWB's form. Nothing if the text is not one, or has no zone.
std::optional<std::string> iso_date_time(std::string text);

/// A time on the wall, in no zone.
using ClockTime = std::chrono::local_time<std::chrono::milliseconds>;

/// `iso` is as `iso_date_time` gives it.
ClockTime wall_time(const std::string& iso);

/// As `YYYY-MM-DDThh:mm:ss.fff`.
std::string iso_text(ClockTime time);

}  // namespace nwbstim
