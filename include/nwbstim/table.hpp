#pragma once

#include <exception>
#include <nwbstim/annotate.hpp>

/// \file
/// Searches many files by their stimuli.

namespace nwbstim {

/// Tidy rows, in SI. A row has only the columns that apply to it.
struct Table {
  std::vector<std::string> columns{};
  std::vector<Parameters> rows{};
  /// Why a file, or a series in one, gave no rows.
  std::vector<std::string> errors{};
  std::size_t unreadable_files = 0;
  /// How many series gave no rows because they have no components, and none were inferred.
  std::size_t passed_over = 0;
  /// What the user should know about single files, such as that a link was not followed.
  std::vector<std::string> notes{};
  /// The comparisons in `where` that no row could meet, such as that of a current with a voltage.
  std::vector<std::string> where_notes{};
  /// What the first unreadable file threw, so that a caller can throw it in its own class. It is
  /// null if every file was read, or if `TableOptions::jobs` had them read in other processes.
  std::exception_ptr first_failure{};
};

/// What the rows of a table stand for, which of them are kept, and how the files are read.
struct TableOptions {
  Selection selection{};
  /// A row for each pulse, in place of one for each component.
  bool pulses = false;
  /// Keeps the rows for which it holds: `type == "pulse_train" && frequency >= 50`.
  std::string where{};
  /// Files at once, each in a process of its own that may crash; 0 for one on each core. Without
  /// it, all are read in this one.
  std::optional<unsigned> jobs{};
  TypeCatalog types{};
  /// Recovers the components of each series that has none from its samples. Nothing is written.
  bool infer = false;
  /// A row for each family of sweeps, in place of one for each component.
  bool families = false;
  /// Is told how many files of how many are done.
  Progress progress{};
  /// Takes the table of each file in turn, which is then left out of the result, so that memory
  /// does not grow with the number of files. Only families have the same columns in every file.
  std::function<void(const Table&)> take_part{};
};

/// Lists the components of NWB and ABF files, and of the NWB files in folders and at URLs. It reads
/// samples only for `infer` and `families`. Throws InputError if the options are wrong, if `where`
/// names a column that does not exist, or if there is no file. What is wrong with a file does not
/// throw, and is in `Table::errors`.
Table tabulate(const std::vector<std::filesystem::path>& paths, const TableOptions& options = {});

/// Returns the rows of series that are at hand. `file` fills the column of that name. Of the
/// options, `pulses`, `families`, `where` and `types` apply. Throws InputError if they are wrong.
Table tabulate(const std::string& file, const std::vector<SeriesReport>& series,
               const TableOptions& options = {});

/// Throws InputError for what is wrong with the options whatever the files are: a condition that
/// cannot be read, or `pulses` together with `families`.
void check_options(const TableOptions& options);

/// Returns the names of the columns, and then a line for each row. No cell can act as a formula in
/// a spreadsheet.
std::string to_csv(const Table& table);

/// Returns a JSON list with one object for each row.
std::string to_json(const Table& table);

/// The text of `to_csv` or `to_json` for a table that comes in parts with the same columns.
class TableText {
 public:
  /// The text is that of `to_csv`, or that of `to_json`.
  enum class Format { csv, json };
  /// Starts a table that has no rows yet.
  explicit TableText(Format format) : format_(format) {}

  /// Returns the text of the rows, after whatever must come before them.
  std::string add(const Table& part);
  /// Returns what must come after the last part.
  [[nodiscard]] std::string finish() const;

 private:
  Format format_;
  bool has_begun_ = false;
  bool has_rows_ = false;
};

}  // namespace nwbstim
