#include "support/series_names.hpp"

#include <fmt/format.h>

#include "support/strings.hpp"

namespace nwbstim {
namespace {

constexpr std::string_view sweep_prefix = "sweep_";

}  // namespace

std::string name_of_sweep(std::uint64_t number, std::string_view channel) {
  return fmt::format("{}{:03}{}{}", sweep_prefix, number, channel.empty() ? "" : "_", channel);
}

std::optional<std::string> channel_in(std::string_view name) {
  const std::size_t cut = name.find_first_not_of("0123456789", sweep_prefix.size());
  const bool has_channel = name.starts_with(sweep_prefix) && cut > sweep_prefix.size() &&
                           cut < name.size() - 1 && name[cut] == '_';
  return has_channel ? std::optional(std::string(name.substr(cut + 1))) : std::nullopt;
}

bool names_no_protocol(std::string_view description) {
  const std::string text = lower_case(description);
  return text.empty() || text == "na" || text == "n/a" || text == "none" || text == "placeholder";
}

}  // namespace nwbstim
