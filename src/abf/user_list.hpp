#pragma once

#include <nwbstim/error.hpp>

#include "abf/header.hpp"

namespace nwbstim::abf {

/// The command of one output cannot be rebuilt. The rest of the file is sound.
class UnknownCommand : public InputError {
 public:
  using InputError::InputError;
};

/// What a user list can vary during a sweep. Those before `pattern` have the numbers that Axon
/// gives them. The others belong to an epoch.
enum class Varied {
  post_train_period = 5,
  post_train_level = 6,
  other_holding = 8,
  digital_holding = 9,
  pattern = 11,
  level,
  length,
  period,
  width
};

/// The user list of one output. Each getter gives the list's value for a sweep if the list varies
/// that parameter, and else `usual`. It throws UnknownCommand if the value cannot be read.
class ListedValues {
 public:
  /// `output` may be null, or have no list.
  explicit ListedValues(const Output* output);

  [[nodiscard]] double number(Varied what, int epoch, std::size_t sweep, double usual) const;
  [[nodiscard]] std::int64_t samples(Varied what, int epoch, std::size_t sweep,
                                     std::int64_t usual) const;
  /// In a list, "01*0" sets line 2 high and gives a train on line 1.
  [[nodiscard]] Pattern pattern(Varied what, int epoch, std::size_t sweep, Pattern usual) const;

 private:
  [[nodiscard]] const std::string* entry(Varied what, int epoch, std::size_t sweep) const;

  int parameter_ = -1;
  int epoch_ = 0;
  bool repeats_ = false;
  std::vector<std::string> entries_;
};

}  // namespace nwbstim::abf
