#pragma once

#include <stdexcept>
#include <string>
#include <vector>

/// \file
/// The exceptions that the library throws.

namespace nwbstim {

/// The base of every exception that nwbstim throws. The message names the place and the cause.
/// Where an option would help, it names that member of the options in backquotes: `time_unit`.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Wrong usage, or input that cannot be read. The tool exits with status 2.
class InputError : public Error {
 public:
  using Error::Error;
};

/// The file or the request was understood, and fails a check. The tool exits with status 1.
class CheckError : public Error {
 public:
  using Error::Error;
};

/// One thing that is wrong with a component. `parameter` is empty if no single one is at fault.
struct Problem {
  std::string parameter;
  std::string message;
};

/// A component that cannot exist as described.
class ComponentError : public InputError {
 public:
  /// Makes the message from the component's name, which may be empty, and all of its problems.
  ComponentError(const std::string& component, std::vector<Problem> problems);
  /// Returns each thing that is wrong, with the parameter that is at fault.
  [[nodiscard]] const std::vector<Problem>& problems() const { return problems_; }

 private:
  std::vector<Problem> problems_;
};

}  // namespace nwbstim
