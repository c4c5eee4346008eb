#pragma once

#include <filesystem>
#include <nwbstim/compare.hpp>

/// \file
/// Checks a whole NWB file.

namespace nwbstim {

/// An error makes a file invalid. A warning does so only with `ValidationOptions::strict`.
enum class Severity { warning, error };

/// Returns "warning" or "error".
std::string_view to_string(Severity severity);

/// One thing that is wrong with a file.
struct Finding {
  Severity severity = Severity::error;
  std::string code{};       ///< stable, such as "missing-attribute"
  std::string path{};       ///< of the HDF5 group, dataset or link, even if that is missing
  std::string attribute{};  ///< of that object; empty if the object itself is at fault
  std::string message{};    ///< what is wrong, and what to do
};

/// How well the components of one series, or of one range or column of it, describe its samples.
struct SeriesFit {
  std::string path{};
  std::string unit{};
  Fit fit{};
  std::int64_t first_sample = 0;
  std::int64_t n_samples = 0;
  bool is_range = false;                 ///< whether these are only some of the series' samples
  std::optional<std::int64_t> column{};  ///< from 0, where the series has several
};

/// How strictly `validate` judges a file, and which types of component it knows.
struct ValidationOptions {
  bool strict = false;  ///< warnings fail too
  /// The types that the file caches join these.
  TypeCatalog types = TypeCatalog::built_in();
};

/// All that was found in one file.
struct ValidationReport {
  /// The values are the exit statuses of the tool.
  enum class Status { valid = 0, invalid = 1, unreadable = 2 };

  std::string file{};
  Status status = Status::valid;
  std::vector<std::string> namespaces{};  ///< that it was checked against: "core 2.9.0"
  std::vector<Finding> findings{};        ///< errors first, then by path
  std::vector<SeriesFit> series{};        ///< those that have components

  /// Returns the number of findings that have this severity.
  [[nodiscard]] std::size_t count(Severity severity) const;
  /// Makes the report on a file that cannot be read at all. Its one finding gives the reason.
  static ValidationReport unreadable(const std::filesystem::path& path, std::string reason);
};

/// Returns "valid", "invalid" or "unreadable".
std::string_view to_string(ValidationReport::Status status);

/// Checks a whole NWB file against the specifications that it caches, and its stimulus components
/// against their samples. A file that cannot be read gives a report too, not an exception. It runs
/// in the caller's process, which a damaged file can crash; `run_batch` guards against that.
ValidationReport validate(const std::filesystem::path& path, const ValidationOptions& options = {});

/// Returns lines for a terminal, with repeated findings grouped.
std::string to_text(const ValidationReport& report);

/// Returns one JSON object with every finding.
std::string to_json(const ValidationReport& report);

}  // namespace nwbstim
