#pragma once

#include <map>
#include <nwbstim/validate.hpp>

namespace nwbstim {

/// Where a finding is.
struct Location {
  std::string path;
  std::string attribute{};
};

/// Collects findings. An object is checked against several rules that overlap, so a code is kept
/// once for each location and `topic`.
class Findings {
 public:
  void add(Severity severity, std::string_view code, Location location, std::string message,
           std::string_view topic = {});
  void error(std::string_view code, Location location, std::string message) {
    add(Severity::error, code, std::move(location), std::move(message));
  }
  void warn(std::string_view code, Location location, std::string message) {
    add(Severity::warning, code, std::move(location), std::move(message));
  }
  /// For what HDF5 could not read. Values that are only out of reach are no fault of the file.
  void damage(Location location, const std::exception& cause);

  [[nodiscard]] bool has_error_at(const Location& location, std::string_view code_prefix) const;
  /// Errors first, then in natural order of their paths.
  [[nodiscard]] std::vector<Finding> sorted() &&;

 private:
  std::map<std::string, Finding> by_key_;
  std::size_t bytes_ = 0;
  std::optional<Severity> worst_dropped_;
};

/// A message without the file and the path that it starts with, which a finding has already.
std::string cause_of(std::string_view message, const std::string& path);

/// The file's own text, quoted and cut short for a message.
std::string excerpt(std::string_view text);

/// The words for each item in a row, cut short for a message.
template <class Items, class Word>
std::string abridged(const Items& items, std::string_view separator, const Word& word) {
  std::string text;
  for (const auto& item : items) {
    text.append(text.empty() ? "" : separator).append(word(item));
    if (text.size() > 400) {
      return text + " …";
    }
  }
  return text;
}

}  // namespace nwbstim
