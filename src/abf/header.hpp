#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <vector>

#include "abf/source.hpp"
#include "formats/iso_date.hpp"

/// What the header of an ABF file says, in one form for both versions. Levels are in the unit of
/// their channel, and lengths in samples of one channel.
namespace nwbstim::abf {

/// These are what the format has room for.
inline constexpr std::int64_t most_inputs = 16;
inline constexpr std::int64_t most_outputs = 8;
inline constexpr std::int64_t most_epochs = 50;
inline constexpr std::size_t most_digital_lines = 16;

enum class Mode { variable_length = 1, fixed_length, gap_free, oscilloscope, episodic };

enum class EpochType { off, step, ramp, pulses, triangles, cosines, resistance, biphasic };

/// One column of the table of an output.
struct Epoch {
  int number = 0;  ///< 0 is A
  EpochType type = EpochType::off;
  double level = 0;
  double level_increment = 0;
  std::int64_t length = 0;
  std::int64_t length_increment = 0;
  std::int64_t period = 0;  ///< of a train
  std::int64_t width = 0;   ///< of its pulses
};

/// Values that one parameter takes, sweep by sweep, in place of what the table says.
struct UserList {
  int parameter = 0;
  bool repeats = false;  ///< else its last value stays
  std::string values{};
};

/// A waveform that an output plays in place of its table.
struct StimulusFile {
  std::string path{};  ///< on the rig's computer
  double scale = 1;
  double offset = 0;
  std::int64_t sweep = 0;  ///< from 1; below that, each sweep of the file is played in turn
  int input = 0;           ///< the channel of the file
  /// Clampex copies what it played into the recording, as counts of the converter.
  std::int64_t copy_offset = 0;
  std::int64_t copy_sweeps = 0;
  double count_size = 0;
  double count_zero = 0;
};

struct Channel {
  int number = 0;  ///< on the digitizer
  std::string name{};
  std::string unit{};
};

struct Output : Channel {
  enum class Waveform { none, epochs, file };

  double holding = 0;
  bool is_on = false;
  Waveform waveform = Waveform::none;
  bool keeps_last_level = false;
  bool is_telegraphed = false;  ///< whether an amplifier told its scale
  std::vector<Epoch> epochs{};  ///< in order, without those that are off
  std::optional<UserList> user_list{};
  StimulusFile file{};
  /// Pulses before each sweep. After them the output waits at another level.
  bool has_conditioning = false;
  double post_train_period = 0;
  double post_train_level = 0;
};

struct Input : Channel {
  /// What the amplifier reported about itself.
  struct Telegraph {
    int instrument = 0;
    int mode = 0;
    double gain = 1;
    double filter = 0;  ///< in hertz
  };

  /// An integer sample `n` stands for `n * count_size + count_zero`.
  double count_size = 1;
  double count_zero = 0;
  std::optional<Telegraph> telegraph{};
};

/// One bit for each digital line.
struct Pattern {
  unsigned high = 0;
  unsigned train = 0;
};

struct DigitalOutputs {
  bool is_on = false;
  int timing_output = 0;  ///< whose epochs time them
  unsigned holding = 0;
  bool keeps_last_level = false;
  bool trains_are_high = true;
  bool alternates = false;
  std::map<int, Pattern> patterns{};  ///< by the number of the epoch
  std::map<int, Pattern> alternate_patterns{};
};

struct SweepExtent {
  std::int64_t first = 0;  ///< among the samples of one channel
  std::int64_t length = 0;
  double time = 0;  ///< in seconds from the start of the recording
};

struct Tag {
  double time = 0;
  std::string comment{};
};

struct Header {
  std::string program{};
  std::string editor{};    ///< the program that saved it again, if one did
  std::string protocol{};  ///< the name of its file, without the folder and the extension
  std::string comment{};
  std::optional<ClockTime> start{};
  Mode mode = Mode::episodic;
  double rate = 0;
  Section samples{};  ///< of all inputs in turn, as int16 or float32
  std::vector<SweepExtent> sweeps{};
  std::int64_t planned_length = 0;  ///< of a sweep
  std::int64_t sweeps_per_run = 0;
  std::vector<Input> inputs{};
  std::vector<Output> outputs{};
  bool outputs_alternate = false;
  DigitalOutputs digital{};
  std::vector<Tag> tags{};
  /// Where each section starts, in bytes.
  std::vector<std::int64_t> section_offsets{};
  std::vector<std::string> notes{};

  [[nodiscard]] bool has_floats() const { return samples.entry_bytes == 4; }
  /// Null if it has no output of that number.
  [[nodiscard]] const Output* output(int number) const;
};

/// Throws InputError unless it is ABF, and everything that the header points to is in the file.
Header read_header(const Source& source);

/// The last part of a path of Windows, or of any other system.
std::string file_name_of(const std::string& path);

}  // namespace nwbstim::abf
