#pragma once

#include "abf/user_list.hpp"

/// What an output does in each sweep, once increments, user lists and the level that the sweep
/// before left behind are worked in. Times are in samples, and levels in the unit of the output.
namespace nwbstim::abf {

/// One epoch of one sweep.
struct Stretch {
  int epoch = 0;
  EpochType type = EpochType::step;
  std::int64_t begin = 0;
  std::int64_t length = 0;
  double from = 0;  ///< where a ramp starts, and what a train returns to
  double level = 0;
  std::int64_t period = 0;
  std::int64_t width = 0;
  bool cuts_last_pulse = false;  ///< else a pulse that does not fit is left out

  [[nodiscard]] std::int64_t end() const { return begin + length; }
};

struct Course {
  std::int64_t length = 0;  ///< of the sweep
  double holding = 0;       ///< where the output rested before the sweep
  double first_level = 0;   ///< before the first epoch
  double last_level = 0;    ///< after the last
  std::vector<Stretch> stretches{};
};

/// How long the output stays at its holding level when a sweep starts.
std::int64_t lead_in(const Header& header);

/// The place of a sweep of the file in its run of the protocol.
std::size_t place_in_run(const Header& header, std::size_t sweep);

/// Where outputs alternate, output 0 plays in the first sweep and output 1 in the second.
bool sits_out(const Header& header, const Output& output, std::size_t place);

/// One for each sweep. Throws UnknownCommand.
std::vector<Course> analog_courses(const Header& header, const Output& output);

/// One for each sweep, by the number of each digital line that an epoch switches. High is 1.
/// Throws UnknownCommand.
std::map<unsigned, std::vector<Course>> digital_courses(const Header& header);

}  // namespace nwbstim::abf
