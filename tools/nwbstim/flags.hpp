#pragma once

#include <string>
#include <string_view>

namespace tool {

/// The library's messages name an option as C++ does, in backquotes: `time_unit`. This puts the
/// tool's flag in its place.
std::string with_flags(std::string_view message);

}  // namespace tool
