#pragma once

#include <nwbstim/plot.hpp>

/// \file
/// Axon Binary Format, versions 1 and 2: the recordings of pCLAMP, with the protocol that ran.

namespace nwbstim {

/// What an ABF file leaves open. A channel is given by its name, or else by its number on the
/// digitizer.
struct AbfOptions {
  /// Each is "OUTPUT=INPUT": the command and the response of one electrode. Either may be "none".
  std::vector<std::string> pairs{};
  /// Each is "NAME=UNIT", for a channel whose unit is missing or wrong. "IN 0=0.05 mV" says that
  /// what the file calls 1 is 0.05 mV.
  std::vector<std::string> units{};
  /// The ATF or ABF file that an output played, or the folder that holds it. By default it is
  /// looked for beside the recording.
  std::filesystem::path stimulus_file{};
};

/// An ABF file, open for reading. Its commands are series, as those of an NwbFile are.
class AbfFile {
 public:
  /// Reads the header. Throws InputError, with the cause, if the file is damaged or cut short, or
  /// if an option names a channel that it does not have.
  explicit AbfFile(const std::filesystem::path& path, const AbfOptions& options = {});

  /// Reads the bytes of such a file, and throws as the constructor does. `source` names it in
  /// errors.
  static AbfFile parse(std::string bytes, std::string source, const AbfOptions& options = {});

  /// Returns what each output did in each sweep. Throws CheckError if the file has no command.
  [[nodiscard]] const Protocol& protocol() const;
  /// Returns a series for each selected sweep of each output that gave a command, in the order of
  /// the protocol. The list may be empty.
  [[nodiscard]] std::vector<Series> series(const Selection& selection = {}) const;
  /// Returns the same, but throws CheckError if there is none. The message says what the file
  /// holds.
  [[nodiscard]] std::vector<Series> require_series(const Selection& selection = {}) const;

  /// Returns the command of one of those series, in SI. It is rendered from the components, because
  /// ABF does not store its samples.
  [[nodiscard]] Trace trace(const Series& series) const;
  /// Returns what the input that is paired with the series' output recorded in that sweep, in SI.
  /// Returns nothing if the output is paired with no input.
  [[nodiscard]] std::optional<Trace> response(const Series& series) const;

  /// Returns the names of the input channels.
  [[nodiscard]] std::vector<std::string> inputs() const;
  /// Returns each sweep of the input channel with this name or number, in SI. `input` may be empty
  /// if there is only one. The traces keep the file open. Throws InputError, with the choices, if
  /// `input` names no channel.
  [[nodiscard]] std::vector<Trace> recorded(const std::string& input = {}) const;

  /// Returns what was assumed in reading the file, and what the file holds that is left out.
  [[nodiscard]] const std::vector<std::string>& notes() const;

  /// Only the library defines and uses this.
  struct Contents;
  /// Gives the library's other parts access to the open file.
  [[nodiscard]] const Contents& contents() const { return *contents_; }

 private:
  explicit AbfFile(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}
  std::shared_ptr<const Contents> contents_;
};

/// Tells whether the file's name ends in ".abf", or its first bytes are those of ABF. A file that
/// cannot be read is judged by its name alone.
bool looks_like_abf(const std::filesystem::path& path);

/// How `import_abf` reads the recordings and writes the NWB file.
struct AbfImportOptions {
  AbfOptions abf{};
  /// Without `session: start_time`, the session starts with the first recording.
  Metadata metadata{};
  bool overwrite = false;  ///< whether an output that exists is replaced
  Progress progress{};     ///< is told how many sweeps are done
};

/// What an import wrote.
struct AbfImport {
  std::size_t sweeps = 0;
  std::size_t recorded_series = 0;
  std::size_t stimulus_series = 0;
  std::vector<std::string> notes{};  ///< each starts with the file that it is about
};

/// Writes the recordings of one cell, and their commands with components, as one NWB file. The file
/// appears whole or not at all.
///
/// Throws InputError if `files` is empty or names a file twice, or if `output` is one of them or
/// has the name of an ABF file. It also throws what the constructors of AbfFile and OutputFile
/// throw.
AbfImport import_abf(const std::vector<std::filesystem::path>& files,
                     const std::filesystem::path& output, const AbfImportOptions& options = {});

/// Reads a YAML or JSON file that has the keys `session`, `subject`, `device` and `electrode` of a
/// protocol. Each error is an InputError that starts with the file and the line.
Metadata read_metadata(const std::filesystem::path& path);

/// Adds components to an NWB file that was converted from `recording`. The selected series of each
/// electrode get the commands of the output that fits them.
///
/// Throws CheckError, and writes nothing, if the commands do not match the samples. The message
/// says so where the converter is at fault. Its other errors are those of `annotate`.
Edited annotate_from_abf(const std::filesystem::path& file, const AbfFile& recording,
                         const EditOptions& options);

/// Returns the selected commands with their responses, ready to be drawn. Throws CheckError if no
/// command is selected.
Plot plot_of(const AbfFile& file, const Selection& selection = {});

}  // namespace nwbstim
