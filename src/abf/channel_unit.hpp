#pragma once

#include <nwbstim/abf.hpp>

#include "abf/header.hpp"

namespace nwbstim::abf {

/// The unit of a channel, reduced to SI.
struct ChannelUnit {
  std::string name{};  ///< "amperes"; as the file has it where it is not known
  double scale = 1;    ///< the SI value of 1 in the file

  /// The SI value of a level, as it would have been typed.
  [[nodiscard]] double to_si(double level) const;
};

/// The unit that the file gives a channel, unless one of `options.units` gives another.
ChannelUnit unit_of(const Channel& channel, const AbfOptions& options);

/// The two sides of an option such as "Cmd 0=IN 0". `form` is for the error: "OUTPUT=INPUT".
std::pair<std::string, std::string> split_option(const std::string& text, std::string_view option,
                                                 std::string_view form);

}  // namespace nwbstim::abf
