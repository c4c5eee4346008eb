#pragma once

#include <nwbstim/abf.hpp>

#include "cli/command.hpp"

namespace tool {

/// The options of each subcommand that reads an ABF file.
struct AbfArguments {
  std::vector<std::string> pairs, units;
  std::string stimulus_file;

  void add_to(Command& command);
  [[nodiscard]] nwbstim::AbfOptions options() const { return {pairs, units, stimulus_file}; }
  /// Throws if one of the options is given, since `file` is no ABF file.
  void refuse_for(const std::string& file) const;
  /// Opens the file and tells its notes. Nothing if it is not ABF.
  [[nodiscard]] std::optional<nwbstim::AbfFile> open(const std::string& file) const;
};

}  // namespace tool
