#include "abf/user_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/decimal.hpp"

namespace nwbstim::abf {
namespace {

constexpr int first_of_epochs = static_cast<int>(Varied::pattern);

/// The numbers from `first_of_epochs` on come in five blocks, with one number for each epoch that
/// the table has room for. That was 10 and is now 50, and the file does not say which. But a number
/// that either could mean is, with 50, the digital pattern of an epoch that no older table has.
int epochs_in_block(const Output& output, int parameter) {
  constexpr int old_block = 10;
  constexpr int n_blocks = 5;
  const bool is_new = parameter >= first_of_epochs + n_blocks * old_block ||
                      (!output.epochs.empty() && output.epochs.back().number >= old_block);
  return is_new ? static_cast<int>(most_epochs) : old_block;
}

[[noreturn]] void refuse_entry(const std::string& entry, std::string_view wanted) {
  throw UnknownCommand(fmt::format("its user list has \"{}\", which is not {}", entry, wanted));
}

}  // namespace

ListedValues::ListedValues(const Output* output) {
  if (output == nullptr || !output->user_list) {
    return;
  }
  const UserList& list = *output->user_list;
  parameter_ = list.parameter;
  repeats_ = list.repeats;
  if (parameter_ >= first_of_epochs) {
    const int block = epochs_in_block(*output, parameter_);
    epoch_ = (list.parameter - first_of_epochs) % block;
    parameter_ = first_of_epochs + (list.parameter - first_of_epochs) / block;
  }
  if (parameter_ < 0 || parameter_ > static_cast<int>(Varied::width)) {
    throw UnknownCommand(
        fmt::format("its user list varies parameter {}, which is not supported", list.parameter));
  }
  constexpr std::string_view separators = ", ";
  for (std::size_t at = list.values.find_first_not_of(separators); at != std::string::npos;) {
    const std::size_t end = list.values.find_first_of(separators, at);
    entries_.push_back(list.values.substr(at, end - at));
    at = list.values.find_first_not_of(separators, end);
  }
  if (entries_.empty()) {
    throw UnknownCommand("its user list is switched on, but is empty");
  }
}

const std::string* ListedValues::entry(Varied what, int epoch, std::size_t sweep) const {
  if (parameter_ != static_cast<int>(what) || epoch != epoch_) {
    return nullptr;
  }
  return &entries_[repeats_ ? sweep % entries_.size() : std::min(sweep, entries_.size() - 1)];
}

double ListedValues::number(Varied what, int epoch, std::size_t sweep, double usual) const {
  const std::string* text = entry(what, epoch, sweep);
  if (text == nullptr) {
    return usual;
  }
  const auto value = finite_number(std::string_view(*text).substr(text->starts_with('+') ? 1 : 0));
  if (!value) {
    refuse_entry(*text, "a number");
  }
  return *value;
}

std::int64_t ListedValues::samples(Varied what, int epoch, std::size_t sweep,
                                   std::int64_t usual) const {
  const std::string* text = entry(what, epoch, sweep);
  if (text == nullptr) {
    return usual;
  }
  const double value = number(what, epoch, sweep, 0);
  if (value < 0 || value > std::numeric_limits<std::int32_t>::max()) {
    refuse_entry(*text, "a number of samples");
  }
  return static_cast<std::int64_t>(value);
}

Pattern ListedValues::pattern(Varied what, int epoch, std::size_t sweep, Pattern usual) const {
  const std::string* text = entry(what, epoch, sweep);
  if (text == nullptr) {
    return usual;
  }
  if (text->size() > most_digital_lines || text->find_first_not_of("01*") != std::string::npos) {
    refuse_entry(*text, "a digital pattern");
  }
  Pattern listed;
  for (const char line : *text) {
    listed = {2 * listed.high + (line == '1' ? 1 : 0), 2 * listed.train + (line == '*' ? 1 : 0)};
  }
  return listed;
}

}  // namespace nwbstim::abf
