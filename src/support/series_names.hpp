#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// How series and their protocols are named.
namespace nwbstim {

/// "sweep_001", or "sweep_001_LED" for the channel "LED".
std::string name_of_sweep(std::uint64_t number, std::string_view channel);

/// The channel in a name that `name_of_sweep` may have made. Nothing if there is none.
std::optional<std::string> channel_in(std::string_view name);

/// What is written where NWB requires the name of a protocol and there is none.
inline constexpr const char* no_protocol_name = "N/A";

/// Whether a `stimulus_description` is empty, or is what some writer puts where there is none.
bool names_no_protocol(std::string_view description);

}  // namespace nwbstim
