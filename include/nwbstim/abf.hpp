#pragma once

#include <nwbstim/plot.hpp>

/// Axon Binary Format, versions 1 and 2: the recordings of pCLAMP, with the protocol that ran.
namespace nwbstim {

/// What an ABF file leaves open. Errors call these `--pair`, `--channel-unit` and
/// `--stimulus-file`. A channel is given by its name, or else by its number on the digitizer.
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

  /// The same from the bytes of such a file. `source` names it in errors.
  static AbfFile parse(std::string bytes, std::string source, const AbfOptions& options = {});

  /// What each output did in each sweep. Throws CheckError if the file has no command.
  [[nodiscard]] const Protocol& protocol() const;
  /// One for each sweep of each output that gave a command, in the order of the protocol.
  [[nodiscard]] std::vector<Series> series(const Selection& selection = {}) const;
  /// The same, but throws CheckError, with what the file does hold, if there is none.
  [[nodiscard]] std::vector<Series> require_series(const Selection& selection = {}) const;

  /// The command of one of those series. It is rendered, because ABF does not store its samples.
  [[nodiscard]] Trace trace(const Series& series) const;
  /// What the input that is paired with the series' output recorded in that sweep, if there is one.
  [[nodiscard]] std::optional<Trace> response(const Series& series) const;

  /// The names of the input channels.
  [[nodiscard]] std::vector<std::string> inputs() const;
  /// Each sweep of one input channel. `input` may be empty if there is only one. Throws InputError,
  /// with the choices, if it names none. The traces keep the file open.
  [[nodiscard]] std::vector<Trace> recorded(const std::string& input = {}) const;

  /// What the user should know: what was assumed, and what the file holds that is left out.
  [[nodiscard]] const std::vector<std::string>& notes() const;

  /// For the library's own use.
  struct Contents;
  [[nodiscard]] const Contents& contents() const { return *contents_; }

 private:
  explicit AbfFile(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}
  std::shared_ptr<const Contents> contents_;
};

/// Whether the file starts as ABF does, or is meant to be ABF by its name.
bool looks_like_abf(const std::filesystem::path& path);

struct AbfImportOptions {
  AbfOptions abf{};
  /// Without `session: start_time`, the session starts with the first recording.
  Metadata metadata{};
  bool overwrite = false;  ///< an output that exists
  Progress progress{};     ///< in sweeps
};

/// What an import wrote.
struct AbfImport {
  std::size_t sweeps = 0;
  std::size_t recorded_series = 0;
  std::size_t stimulus_series = 0;
  std::vector<std::string> notes{};  ///< each starts with the file that it is about
};

/// Writes the recordings of one cell, and their commands with components, as one NWB file. It
/// appears whole or not at all. Throws as AbfFile does, and OutputExistsError.
AbfImport import_abf(const std::vector<std::filesystem::path>& files,
                     const std::filesystem::path& output, const AbfImportOptions& options = {});

/// Reads a YAML or JSON file that has the keys `session`, `subject`, `device` and `electrode` of a
/// protocol. Each error is an InputError that starts with the file and the line.
Metadata read_metadata(const std::filesystem::path& path);

/// Describes an NWB file that was converted from `recording`. The selected series of each electrode
/// get the commands of the output that fits them. Throws CheckError, and writes nothing, if they
/// do not match; the message says so where the converter is at fault.
Edited annotate_from_abf(const std::filesystem::path& file, const AbfFile& recording,
                         const EditOptions& options);

/// The selected commands with their responses. Throws CheckError if there is none.
Plot plot_of(const AbfFile& file, const Selection& selection = {});

}  // namespace nwbstim
