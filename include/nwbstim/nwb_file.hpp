#pragma once

#include <filesystem>
#include <nwbstim/compare.hpp>
#include <nwbstim/protocol.hpp>

namespace nwbstim {

/// How a series' components were obtained.
enum class Origin { protocol, inferred };

/// One sweep of an NWB file. That is a whole stimulus series, or one part of it where it holds
/// several sweeps or has several columns. A part has the path of its series and a name of its own,
/// and its length and times are its own. Nothing here needs the samples to be read.
struct Series {
  std::string path{};
  std::string name{};
  std::string nwb_type{};
  SeriesKind kind = SeriesKind::unspecified;
  std::string stimulus_description{};
  std::string unit{};  ///< in SI: "amperes", "volts", …
  double rate = 0;     ///< 0 where it has timestamps
  std::int64_t n_samples = 0;
  double duration = 0;       ///< in seconds
  double starting_time = 0;  ///< of its first sample, in the session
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

  /// Whether it asks for something that only a series has, and so leaves out visual protocols.
  [[nodiscard]] bool takes_only_series() const {
    return sweep || !electrode.empty() || !protocol_name.empty();
  }
};

/// The places of the sweeps of each family, in the order of their first sweeps. A family is the
/// sweeps that share a protocol name, an electrode, a kind and a unit. Series without an electrode
/// must also have the same name, apart from its numbers.
std::vector<std::vector<std::size_t>> families(const std::vector<Series>& series);

/// An NWB file, open for reading.
class NwbFile {
 public:
  /// Throws InputError if it is not NWB 2. The types that the file caches join `types`.
  explicit NwbFile(const std::filesystem::path& path,
                   const TypeCatalog& types = TypeCatalog::built_in());

  /// From anywhere in the file, each once: by sweep number, else start time, else natural name
  /// order. The sweeps of one series stay together, and templates come last.
  [[nodiscard]] std::vector<Series> series(const Selection& selection = {}) const;
  /// The same, but throws CheckError, with what the file does hold, if there is none.
  [[nodiscard]] std::vector<Series> require_series(const Selection& selection = {}) const;

  /// Those whose name or path matches, or all.
  [[nodiscard]] std::vector<VisualProtocol> visual_protocols(const std::string& pattern = {}) const;

  /// The stored samples. The trace keeps the file open.
  [[nodiscard]] Trace trace(const Series& series) const;
  /// What the cell did under that stimulus, if the file says so.
  [[nodiscard]] std::optional<Trace> response(const Series& series) const;
  /// Why `response` gives nothing for this series. Empty if it gives a trace.
  [[nodiscard]] std::string why_no_response(const Series& series) const;

  [[nodiscard]] const TypeCatalog& types() const;
  /// What the user should know about the file, such as that a newer version wrote it.
  [[nodiscard]] const std::vector<std::string>& notes() const;

  /// For the library's own use.
  struct Contents;
  [[nodiscard]] const Contents& contents() const { return *contents_; }

 private:
  std::shared_ptr<const Contents> contents_;
};

/// Whether the file is HDF5 or Zarr, or is meant to be NWB by its name. Otherwise it may be a
/// protocol or a waveform.
bool looks_like_nwb(const std::filesystem::path& path);

}  // namespace nwbstim
