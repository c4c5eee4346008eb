#pragma once

#include "abf/header.hpp"

/// What the readers of the two versions hand to `read_header`, which checks and completes it.
namespace nwbstim::abf {

/// The factors between the signal and the converter. Each divides the size of a count.
struct InputGains {
  double instrument = 1;  ///< volts for each unit of the signal
  double conditioner = 1;
  double programmable = 1;
};

struct StoredHeader {
  Header header{};
  std::vector<InputGains> gains{};  ///< one for each input
  double input_range = 0;           ///< in volts
  std::int64_t input_counts = 0;    ///< in that range
  std::int64_t date = 0;            ///< as YYYYMMDD or YYMMDD
  std::int64_t milliseconds = 0;    ///< from midnight
  std::string protocol_path{};
  int sample_format = 0;
  double interval = 0;   ///< between the samples of one channel, in µs
  double time_unit = 0;  ///< of tags and of the starts of sweeps, in µs; 0 for one stored sample
  std::int64_t n_sweeps = 0;
  std::int64_t sweep_samples = 0;  ///< of all channels together
  double start_to_start = 0;       ///< in seconds; 0 for as soon as possible
  Section sweep_list{};
  Section tags{};

  // What nwbstim tells the user about, and does not describe.
  bool changes_rate = false;
  bool subtracts_leak = false;
  bool tests_membrane = false;
  bool has_math = false;
  std::int64_t averaged_runs = 0;
  std::int64_t n_changes = 0;
  std::int64_t n_voice_tags = 0;
  std::int64_t n_annotations = 0;
};

StoredHeader read_version_1(const Source& source);
StoredHeader read_version_2(const Source& source);

/// Fills in the sweeps and the tags of `stored.header`, whose rate and samples are known.
void read_times(const Source& source, StoredHeader& stored);

}  // namespace nwbstim::abf
