#pragma once

#include <string>
#include <string_view>

namespace nwbstim {

enum class DateForm { malformed, without_zone, with_zone };

/// NWB's part of ISO 8601: `YYYY-MM-DD[Thh:mm:ss[.f…][Z|±hh:mm]]`.
DateForm date_form(std::string_view text);

/// What is wrong with a malformed date and how to write it, as the end of a sentence. Other tools
/// write forms that ISO 8601 allows and NWB does not, and those are spelled out anew.
std::string describe_malformed(std::string text);

}  // namespace nwbstim
