#include "validate/findings.hpp"

#include <algorithm>
#include <nwbstim/text.hpp>

#include "hdf5/hdf5.hpp"

namespace nwbstim {
namespace {

/// Room for over 100,000 findings.
constexpr std::size_t most_finding_bytes = std::size_t{64} << 20;

std::string key_of(const Location& location) {
  return location.path + '\0' + location.attribute + '\0';
}

}  // namespace

void Findings::add(Severity severity, std::string_view code, Location location, std::string message,
                   std::string_view topic) {
  std::string key = key_of(location).append(code).append(1, '\0').append(topic);
  const auto known = by_key_.find(key);
  if (known != by_key_.end() && known->second.severity >= severity) {
    return;
  }
  if (bytes_ > most_finding_bytes) {
    worst_dropped_ = std::max(worst_dropped_.value_or(severity), severity);
    return;
  }
  bytes_ += sizeof(Finding) + 2 * key.size() + message.size();
  by_key_[std::move(key)] = {severity, std::string(code), std::move(location.path),
                             std::move(location.attribute), std::move(message)};
}

void Findings::damage(Location location, const std::exception& cause) {
  std::string message = cause_of(cause.what(), location.path);
  if (dynamic_cast<const h5::OutOfReach*>(&cause) != nullptr) {
    warn("unreadable-samples", std::move(location), std::move(message));
  } else if (dynamic_cast<const h5::NewerFormat*>(&cause) != nullptr) {
    error("newer-format", std::move(location), std::move(message));
  } else {
    error("damaged", std::move(location), message + "; restore the file from a copy");
  }
}

bool Findings::has_error_at(const Location& location, std::string_view code_prefix) const {
  const std::string key = key_of(location).append(code_prefix);
  for (auto at = by_key_.lower_bound(key); at != by_key_.end() && at->first.starts_with(key);
       ++at) {
    if (at->second.severity == Severity::error) {
      return true;
    }
  }
  return false;
}

std::vector<Finding> Findings::sorted() && {
  std::vector<Finding> all;
  if (worst_dropped_) {
    all.push_back({*worst_dropped_, "limit", "/", "",
                   "there are more findings than fit in a report; mend these and validate again"});
  }
  for (auto& [key, finding] : by_key_) {
    all.push_back(std::move(finding));
  }
  std::ranges::stable_sort(all, [](const Finding& a, const Finding& b) {
    return a.severity != b.severity ? a.severity > b.severity : natural_less(a.path, b.path);
  });
  return all;
}

std::string cause_of(std::string_view message, const std::string& path) {
  const auto start = message.starts_with(path) ? 0 : message.find(": " + path);
  const auto end =
      start == std::string_view::npos ? start : message.find(": ", start + path.size());
  return std::string(end == std::string_view::npos ? message : message.substr(end + 2));
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 80;
  return "\"" + valid_utf8(text.substr(0, longest)) + (text.size() > longest ? "…\"" : "\"");
}

}  // namespace nwbstim
