#pragma once

#include <string>
#include <string_view>

namespace nwbstim::spec {

/// JSON that a strict parser accepts and can afford. Python's NaN and Infinity become null, and
/// bytes that are not UTF-8 are replaced. Throws InputError if the text nests too deeply or has too
/// many values.
std::string strict_json(std::string_view text);

}  // namespace nwbstim::spec
