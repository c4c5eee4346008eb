#pragma once

#include <string_view>

namespace nwbstim {

enum class DateForm { malformed, without_zone, with_zone };

/// NWB's part of ISO 8601: `YYYY-MM-DD[Thh:mm:ss[.f…][Z|±hh:mm]]`.
DateForm date_form(std::string_view text);

}  // namespace nwbstim
