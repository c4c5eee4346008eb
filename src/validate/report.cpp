#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nwbstim/text.hpp>
#include <nwbstim/validate.hpp>

#include "compare/verdict_counts.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

/// Findings that say the same of different objects.
struct Repeats {
  const Finding* first = nullptr;
  std::size_t count = 0;
};

/// Groups shown for one code. The rest are counted.
constexpr std::size_t most_error_groups = 20;
constexpr std::size_t most_warning_groups = 3;

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// By severity and code, in the order in which each first occurs. Missing members are told apart by
/// name, since the name is what the user must add.
std::vector<std::vector<Repeats>> group_repeats(const std::vector<Finding>& findings) {
  std::vector<std::vector<Repeats>> codes;
  std::map<std::string, std::size_t> code_places;
  std::map<std::string, std::size_t> group_places;
  for (const Finding& finding : findings) {
    std::string key = fmt::format("{} {}", to_string(finding.severity), finding.code);
    const std::size_t code = code_places.try_emplace(key, codes.size()).first->second;
    codes.resize(std::max(codes.size(), code + 1));
    key += '\0' + finding.attribute + '\0' + finding.message;
    if (finding.severity == Severity::error && finding.attribute.empty() &&
        finding.code.starts_with("missing-")) {
      key += finding.path.substr(finding.path.rfind('/') + 1);
    }
    const auto [place, is_new] = group_places.try_emplace(std::move(key), codes[code].size());
    ++(is_new ? codes[code].emplace_back(Repeats{&finding}) : codes[code][place->second]).count;
  }
  return codes;
}

std::string text_of(const std::vector<Repeats>& groups) {
  const Finding& example = *groups.front().first;
  const std::string label = fmt::format("{} [{}]", to_string(example.severity), example.code);
  const std::size_t shown =
      example.severity == Severity::error ? most_error_groups : most_warning_groups;
  std::string text;
  std::size_t hidden = 0;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    const auto& [first, count] = groups[i];
    if (i >= shown) {
      hidden += count;
      continue;
    }
    text += fmt::format(
        "  {} {}{}{}\n      {}\n", label, printable(first->path),
        first->attribute.empty() ? "" : ", attribute " + printable(first->attribute),
        count > 1 ? fmt::format(" (and {} more)", count - 1) : "", printable(first->message));
  }
  return hidden == 0
             ? text
             : fmt::format("{}  {} {} more; `findings` lists them all\n", text, label, hidden);
}

std::string in_parentheses(const std::string& remark) {
  return remark.empty() ? "" : " (" + printable(remark) + ")";
}

std::string summary_of(const ValidationReport& report) {
  std::string text = fmt::format("{}: {}", printable(report.file), to_string(report.status));
  for (const Severity severity : {Severity::error, Severity::warning}) {
    if (const std::size_t count = report.count(severity); count > 0) {
      text += ", " + counted(count, to_string(severity));
    }
  }
  std::vector<Fit> fits;
  std::ranges::transform(report.series, std::back_inserter(fits), &SeriesFit::fit);
  for (const auto& [verdict, count] : comparison::count_verdicts(fits)) {
    text += fmt::format("; {} series {}", count, to_string(verdict));
  }
  return text + in_parentheses(describe_copied(fits)) + "\n";
}

std::string place_of(const SeriesFit& series) {
  return printable(series.path) +
         (series.column ? fmt::format(", column {}", *series.column) : "") +
         (series.is_range ? fmt::format(", samples {} to {}", series.first_sample,
                                        series.first_sample + series.n_samples)
                          : "");
}

}  // namespace

std::string_view to_string(Severity severity) {
  return severity == Severity::error ? "error" : "warning";
}

std::string_view to_string(ValidationReport::Status status) {
  using enum ValidationReport::Status;
  return status == valid ? "valid" : status == invalid ? "invalid" : "unreadable";
}

std::size_t ValidationReport::count(Severity severity) const {
  return static_cast<std::size_t>(std::ranges::count(findings, severity, &Finding::severity));
}

ValidationReport ValidationReport::unreadable(const std::filesystem::path& path,
                                              std::string reason) {
  if (const std::string start = path.string() + ": "; reason.starts_with(start)) {
    reason.erase(0, start.size());
  }
  return {.file = path.string(),
          .status = Status::unreadable,
          .findings = {{Severity::error, "unreadable", "/", "", std::move(reason)}}};
}

std::string to_text(const ValidationReport& report) {
  if (report.status == ValidationReport::Status::unreadable && !report.findings.empty()) {
    return printable(report.file + ": " + report.findings.front().message) + "\n";
  }
  std::string details;
  for (const auto& groups : group_repeats(report.findings)) {
    details += text_of(groups);
  }
  for (const SeriesFit& series : report.series) {
    details += fmt::format("  {}: {}{}{}\n", place_of(series), to_string(series.fit.verdict),
                           in_parentheses(describe_calibration({&series.fit, 1}, series.unit)),
                           in_parentheses(describe_copied({&series.fit, 1})));
  }
  return summary_of(report) + details;
}

}  // namespace nwbstim
