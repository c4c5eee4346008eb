#include "flags.hpp"

#include <array>
#include <utility>

#include "support/strings.hpp"

namespace tool {

std::string with_flags(std::string_view message) {
  static constexpr auto flags = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"`accept_mismatch`", "--force"},
      {"`electrode`", "--electrode"},
      {"`families`", "--families"},
      {"`findings`", "--json"},
      {"`input`", "--channel"},
      {"`output`", "-o"},
      {"`overwrite`", "--force"},
      {"`pairs`", "--pair"},
      {"`pattern`", "--series"},
      {"`protocol_name`", "--protocol-name"},
      {"`pulses`", "--pulses"},
      {"`rate`", "--rate"},
      {"`replace`", "--replace"},
      {"`stimulus_file`", "--stimulus-file"},
      {"`time_unit`", "--time-unit"},
      {"`types`", "--extension"},
      {"`unit`", "--unit"},
      {"`units`", "--channel-unit"},
      {"`where`", "--where"},
  });
  std::string text(message);
  for (const auto& [option, flag] : flags) {
    nwbstim::replace_all(text, option, flag);
  }
  return text;
}

}  // namespace tool
