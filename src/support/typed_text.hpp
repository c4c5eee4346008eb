#pragma once

#include <string>
#include <string_view>

namespace nwbstim {

/// Trims a number or a unit, and puts ASCII in place of what word processors type: the Unicode
/// minus and dashes, narrow and no-break spaces, both micro signs, superscripts, full-width forms.
std::string plain_typography(std::string_view text);

}  // namespace nwbstim
