#pragma once

#include <map>
#include <nwbstim/nwb_file.hpp>
#include <variant>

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
  std::uint64_t electrode = 0;  ///< any number that tells it from the others; 0 if there is none
  std::optional<double> sweep_number{};
  std::optional<double> starting_time{};
  std::string protocol_name{};
  std::string name{};
};

/// Pairs whole series, for which the table of recordings has no row.
class ResponseIndex {
 public:
  explicit ResponseIndex(std::vector<PairingKeys> responses);

  /// The place of the stimulus' response, or why there is none. A file may use a sweep number
  /// twice, or have none. The start time, or else the name, decides among the responses that the
  /// number and the electrode leave.
  [[nodiscard]] std::variant<std::size_t, std::string> find(const PairingKeys& stimulus) const;

 private:
  std::vector<PairingKeys> responses_;
  std::map<std::pair<std::uint64_t, std::string>, std::vector<std::size_t>>
      by_electrode_and_number_;
};

}  // namespace nwbstim
