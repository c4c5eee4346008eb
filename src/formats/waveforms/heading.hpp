#pragma once

#include <nwbstim/quantity.hpp>
#include <optional>
#include <string>
#include <string_view>

/// What the header of a column says, and how the options complete it.
namespace nwbstim::waveforms {

struct Heading {
  std::string name{};
  std::string unit{};  ///< as written; empty if there is none
  bool unit_is_from_cells = false;

  [[nodiscard]] bool is_time() const;
  /// Whether row numbers go by this name.
  [[nodiscard]] bool may_be_index() const;
};

/// Reads "I (pA)", "I [pA]", "I_pA", "I in pA", "I/pA" or "pA".
Heading read_heading(std::string_view cell);

/// The unit in a cell that holds nothing else: "mV", "(mV)" or "[mV]".
std::optional<std::string> read_unit_cell(std::string_view cell);

/// The unit that a file `states`, or else the one `given` with `option`; none if both are empty.
/// Throws InputError, starting with `where`, if the two differ or the unit is in doubt.
std::optional<Unit> settle_unit(std::string_view states, std::string_view given,
                                std::string_view option, std::string_view where);

/// Throws the InputError that asks for `--unit`, and for the option that is `also` needed, if any.
[[noreturn]] void ask_for_unit(std::string_view where, std::string_view what,
                               std::string_view also);

}  // namespace nwbstim::waveforms
