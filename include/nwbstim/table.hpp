#pragma once

#include <nwbstim/nwb_file.hpp>

namespace nwbstim {

/// Tidy rows, in SI. A row has only the columns that apply to it.
struct Table {
  std::vector<std::string> columns{};
  std::vector<Parameters> rows{};
  /// Why a file, or a series in one, gave no rows.
  std::vector<std::string> errors{};
  std::size_t unreadable_files = 0;
};

struct TableOptions {
  Selection selection{};
  /// A row for each pulse, in place of one for each component.
  bool pulses = false;
  /// Keeps the rows for which it holds: `type == "pulse_train" && frequency >= 50`.
  std::string where{};
  /// Files at once, each in a process of its own that may crash. Without it, all are read in this
  /// one.
  std::optional<unsigned> jobs{};
  TypeCatalog types{};
};

/// The components of NWB files, and of those in folders. It reads no samples.
Table tabulate(const std::vector<std::filesystem::path>& paths, const TableOptions& options = {});

std::string to_csv(const Table& table);

/// A list with one object for each row.
std::string to_json(const Table& table);

}  // namespace nwbstim
