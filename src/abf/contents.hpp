#pragma once

#include "abf/pairing.hpp"

namespace nwbstim {
namespace abf {

/// What one analogue output or one digital line did.
struct Command {
  std::string name{};
  std::optional<std::size_t> output{};     ///< a place in the header; nothing for a digital line
  std::optional<std::size_t> electrode{};  ///< a place among the electrodes
  std::vector<Stimulus> sweeps{};
};

}  // namespace abf

/// All that is known about an ABF file without reading its samples.
struct AbfFile::Contents {
  Contents(std::shared_ptr<const abf::Source> bytes, AbfOptions given);

  /// "electrode_2" for the one on input 2.
  [[nodiscard]] std::string electrode_name(std::size_t electrode) const;

  std::shared_ptr<const abf::Source> source;
  AbfOptions options;
  abf::Header header;
  std::vector<std::string> notes;
  std::vector<abf::Electrode> electrodes;
  std::vector<abf::Command> commands;
  /// Each sweep has one entry for each command, in their order.
  Protocol protocol;

 private:
  void check_unit_options() const;
  void add_analog_command(std::size_t place);
  void add_digital_commands();
  void write_protocol();
};

}  // namespace nwbstim
