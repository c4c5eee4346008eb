#pragma once

#include <filesystem>
#include <nwbstim/compare.hpp>
#include <nwbstim/protocol.hpp>

/// \file
/// Reads the stimulus series of an NWB file, with their components, samples and responses.

namespace nwbstim {

/// How a series' components were obtained.
enum class Origin { protocol, inferred };

/// One sweep of an NWB file. That is a whole stimulus series, or one part of it where it holds
/// several sweeps or has several columns. A part has the path of its series and a name of its own,
/// and its length and times are its own. Nothing here needs the samples to be read.
struct Series {
  std::string path{};  ///< of the series in the file
  std::string name{};
  std::string nwb_type{};
  SeriesKind kind = SeriesKind::unspecified;
  std::string stimulus_description{};
  std::string unit{};  ///< in SI: "amperes", "volts", …
  double rate = 0;     ///< in hertz; 0 where it has timestamps
  std::int64_t n_samples = 0;
  double duration = 0;       ///< in seconds
  double starting_time = 0;  ///< of its first sample, in seconds into the session
  std::optional<std::uint64_t> sweep_number{};
  std::string site{};                  ///< of an optogenetic series
  double wavelength = 0;               ///< of an optogenetic series, in meters
  std::optional<Stimulus> stimulus{};  ///< absent if it is not annotated
  Origin origin = Origin::protocol;
  /// Why it, or its components, cannot be read. Empty if they can.
  std::string error{};
  /// What was odd about it, and how that was read.
  std::vector<std::string> notes{};
  std::int64_t first_sample = 0;         ///< in the stored series
  bool is_range = false;                 ///< whether it is only some of the samples of that series
  std::optional<std::int64_t> column{};  ///< from 0, where the series has several
  bool is_linked = false;                ///< whether its components are stored in the linked layout
  std::string electrode{};               ///< the name of its electrode; empty if it has none
};

/// Which series to take.
struct Selection {
  /// A shell pattern for a series' name or path. Without one: the patch-clamp stimuli and whatever
  /// has components. A pattern may also name optogenetic series, plain time series, templates and
  /// single sweeps of a series.
  std::string pattern{};
  /// A sweep number or, where the file has none, a place in the order of sweeps, from 1.
  std::optional<std::uint64_t> sweep{};
  std::string electrode{};      ///< a shell pattern for the name of the electrode
  std::string protocol_name{};  ///< a shell pattern for `stimulus_description`

  /// Tells whether it asks for something that only a series has, and so leaves out visual
  /// protocols.
  [[nodiscard]] bool takes_only_series() const {
    return sweep || !electrode.empty() || !protocol_name.empty();
  }
};

/// Groups sweeps into families, and returns the indices into `series` of each family, in the order
/// of their first sweeps. A family is the sweeps that share a protocol name, an electrode, a kind
/// and a unit. Series without an electrode must also have the same name, apart from its numbers.
std::vector<std::vector<std::size_t>> families(const std::vector<Series>& series);

/// An NWB file, open for reading.
class NwbFile {
 public:
  /// Opens a local file, or an http or https URL. The types that the file caches join `types`.
  /// Throws FileError if the system does not let the file be read, and InputError if it is damaged
  /// or is not NWB 2.
  explicit NwbFile(const std::filesystem::path& path,
                   const TypeCatalog& types = TypeCatalog::built_in());

  /// Returns the selected sweeps from anywhere in the file, each once. They are in order of sweep
  /// number, else start time, else natural name order. The sweeps of one series stay together, and
  /// templates come last. A series that cannot be read is listed too, with the reason in
  /// `Series::error`.
  [[nodiscard]] std::vector<Series> series(const Selection& selection = {}) const;
  /// Returns the same, but throws CheckError if there is none. The message says what the file
  /// holds.
  [[nodiscard]] std::vector<Series> require_series(const Selection& selection = {}) const;

  /// Returns the visual protocols whose name or path matches the shell pattern, or all if it is
  /// empty. Throws InputError if the components of one cannot be read.
  [[nodiscard]] std::vector<VisualProtocol> visual_protocols(const std::string& pattern = {}) const;

  /// Returns the stored samples in SI, to be read on demand. The trace keeps the file open. Throws
  /// InputError if the data, its unit or its times are malformed.
  [[nodiscard]] Trace trace(const Series& series) const;
  /// Returns what the cell did under that stimulus, or nothing if the file does not say which
  /// response belongs to it. Throws InputError if the response is malformed, or has several columns
  /// and nothing says which one belongs to the sweep.
  [[nodiscard]] std::optional<Trace> response(const Series& series) const;
  /// Returns why `response` gives nothing for this series, or "" if it gives a trace.
  [[nodiscard]] std::string why_no_response(const Series& series) const;

  /// Returns the types that it was opened with, and those that the file caches.
  [[nodiscard]] const TypeCatalog& types() const;
  /// Returns what the user should know about the file, such as that a newer version wrote it.
  [[nodiscard]] const std::vector<std::string>& notes() const;

  /// Only the library defines and uses this.
  struct Contents;
  /// Gives the library's other parts access to the open file.
  [[nodiscard]] const Contents& contents() const { return *contents_; }

 private:
  std::shared_ptr<const Contents> contents_;
};

/// Tells whether the file is HDF5 or Zarr, or its name ends in ".nwb". Otherwise it may be a
/// protocol or a waveform.
bool looks_like_nwb(const std::filesystem::path& path);

}  // namespace nwbstim
