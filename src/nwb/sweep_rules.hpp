#pragma once

#include <map>
#include <nwbstim/nwb_file.hpp>
#include <variant>

#include "nwb/recordings.hpp"

/// The rules that order sweeps, choose among them and pair them with responses. They read no file,
/// so the Python package applies them to PyNWB's objects too.
namespace nwbstim {

/// The places of these series in order: by sweep number, else by start time, else by name.
std::vector<std::size_t> order_of_series(const std::vector<const Series*>& series);

struct OfferedSweep {
  const Series* series = nullptr;
  bool is_patch_clamp_stimulus = false;
  bool is_template = false;
};

/// The places of the sweeps that have the selection's electrode, protocol name and sweep number.
std::vector<std::size_t> narrow_sweeps(const std::vector<OfferedSweep>& sweeps,
                                       const Selection& selection);

/// What a stimulus and its response may have in common.
struct PairingKeys {
  std::uint64_t series = 0;     ///< any number that tells it from the others, as rows refer to it
  std::uint64_t electrode = 0;  ///< such a number too; 0 if there is none
  std::optional<double> sweep_number{};
  std::optional<double> starting_time{};
  std::string protocol_name{};
  std::string name{};
};

struct PairedResponse {
  std::size_t place = 0;                ///< among the responses
  std::optional<SampleRange> listed{};  ///< the range that the table of recordings gives
};

/// Pairs sweeps with the responses of one file.
class ResponseIndex {
 public:
  explicit ResponseIndex(std::vector<PairingKeys> responses);

  /// The response of a sweep, or why there is none. The rows that its series has in the table of
  /// recordings decide. Without one, whole series are paired by their keys.
  [[nodiscard]] std::variant<PairedResponse, std::string> find(
      const Series& sweep, const std::vector<RecordingRow>& rows, const PairingKeys& keys) const;

 private:
  /// A file may use a sweep number twice, or have none. The start time, or else the name, decides
  /// among the responses that the number and the electrode leave.
  [[nodiscard]] std::variant<PairedResponse, std::string> find_by(
      const PairingKeys& stimulus) const;

  std::vector<PairingKeys> responses_;
  std::map<std::uint64_t, std::size_t> by_series_;
  std::map<std::pair<std::uint64_t, std::string>, std::vector<std::size_t>>
      by_electrode_and_number_;
};

/// The samples of the response at `path` that belong to a sweep, or why it has none. `stimulus` is
/// the shape of the sweep's series. Throws InputError if nothing says which column to take.
std::variant<SeriesPart, std::string> part_of_response(const Series& sweep,
                                                       const DataShape& stimulus,
                                                       const std::string& path,
                                                       const DataShape& response,
                                                       const std::optional<SampleRange>& listed);

}  // namespace nwbstim
