#pragma once

#include <nwbstim/annotate.hpp>

#include "cli/command.hpp"
#include "io/same_file.hpp"

/// Options that several subcommands share.
namespace tool {

/// A whole number, 0 or more. The error names `option`.
std::uint64_t whole_number(const std::string& text, std::string_view option);

/// A quantity above 0 in `unit`; nothing for an empty text. The error names `option`.
std::optional<double> positive_quantity(const std::string& text, std::string_view unit,
                                        std::string_view option);

struct ExtensionOption {
  std::vector<std::string> files;
  void add_to(Command& command);
  [[nodiscard]] nwbstim::TypeCatalog types() const;
};

struct SelectionOptions {
  std::string pattern;
  std::string sweep;
  std::string electrode;
  std::string protocol_name;
  void add_to(Command& command);
  [[nodiscard]] nwbstim::Selection selection() const;
  /// The places of the chosen among the sweeps of a protocol. Throws if there is none.
  [[nodiscard]] std::vector<std::size_t> choose(const nwbstim::Protocol& protocol,
                                                const std::string& file) const;
  /// The same among the series of a waveform file, which have only names.
  [[nodiscard]] std::vector<std::size_t> choose(const std::vector<std::string>& names,
                                                const std::string& file) const;
  /// Those of a protocol's visual protocols that `--series` names.
  [[nodiscard]] std::vector<nwbstim::VisualProtocol> choose(
      std::vector<nwbstim::VisualProtocol> visual) const;
};

struct JobsOption {
  std::string count = "1";
  void add_to(Command& command);
  [[nodiscard]] unsigned jobs() const;
};

/// Where an edit goes: `-o` or `--in-place`.
struct EditTarget {
  std::string output;
  bool in_place = false;
  void add_to(Command& command);
  /// Empty for in place.
  [[nodiscard]] std::filesystem::path path() const;
};

/// `--json` or `--yaml`, else text.
struct ReportFormat {
  bool json = false;
  bool yaml = false;
  void add_to(Command& command);
  void print(const std::vector<nwbstim::SeriesReport>& reports,
             const std::vector<nwbstim::VisualProtocol>& visual = {}) const;
};

using nwbstim::refuse_same_file;

}  // namespace tool
