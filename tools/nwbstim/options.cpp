#include "options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <nwbstim/quantity.hpp>
#include <nwbstim/text.hpp>

#include "console.hpp"

namespace tool {

using nwbstim::InputError;

namespace {

bool matches(const std::string& pattern, const std::string& name) {
  return pattern.empty() || nwbstim::matches_glob(pattern, name);
}

}  // namespace

std::uint64_t whole_number(const std::string& text, std::string_view option) {
  std::uint64_t number = 0;
  const auto read = std::from_chars(text.data(), text.data() + text.size(), number);
  if (read.ec != std::errc() || read.ptr != text.data() + text.size()) {
    throw InputError(
        fmt::format("{} is \"{}\", but must be a whole number, 0 or more", option, text));
  }
  return number;
}

std::optional<double> positive_quantity(const std::string& text, std::string_view unit,
                                        std::string_view option) {
  if (text.empty()) {
    return std::nullopt;
  }
  try {
    const double value = nwbstim::parse_quantity(text, unit);
    if (!(value > 0)) {
      throw InputError(fmt::format("\"{}\" must be above 0", text));
    }
    return value;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", option, error.what()));
  }
}

void ExtensionOption::add_to(Command& command) {
  command.option("--extension", files, "Load a lab's types; may be repeated", "NAMESPACE.yaml");
}

nwbstim::TypeCatalog ExtensionOption::types() const {
  nwbstim::TypeCatalog catalog;
  for (const auto& file : files) {
    nwbstim::load_extension(catalog, file);
  }
  return catalog;
}

void SelectionOptions::add_to(Command& command) {
  command.option("--series", pattern, "Only series whose name or path matches", "GLOB")
      .option("--sweep", sweep, "Only this sweep number; a protocol's sweeps count from 1", "N")
      .option("--electrode", electrode, "Only series whose electrode matches", "GLOB")
      .option("--protocol-name", protocol_name, "Only series whose stimulus_description matches",
              "GLOB");
}

nwbstim::Selection SelectionOptions::selection() const {
  return {pattern, sweep.empty() ? std::nullopt : std::optional(whole_number(sweep, "--sweep")),
          electrode, protocol_name};
}

std::vector<std::size_t> SelectionOptions::choose(const nwbstim::Protocol& protocol,
                                                  const std::string& file) const {
  const auto number = selection().sweep;
  const std::vector<std::string> names = protocol.series_names();
  const std::vector<std::uint64_t> numbers = protocol.sweep_numbers();
  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const nwbstim::Sweep& one = protocol.sweeps[i];
    if (matches(pattern, names[i]) && matches(electrode, protocol.electrode_of(one)) &&
        matches(protocol_name, one.name) && (!number || *number == numbers[i])) {
      chosen.push_back(i);
    }
  }
  if (chosen.empty()) {
    throw nwbstim::CheckError(
        names.empty()
            ? file + ": has no series"
            : fmt::format(
                  "{}: no series is selected; it has sweeps 1 to {}, named \"{}\" to \"{}\"", file,
                  numbers.back(), names.front(), names.back()));
  }
  return chosen;
}

std::vector<std::size_t> SelectionOptions::choose(const std::vector<std::string>& names,
                                                  const std::string& file) const {
  if (!electrode.empty() || !protocol_name.empty()) {
    throw InputError(file +
                     ": has no electrodes or protocol names; select its series with --series");
  }
  nwbstim::Protocol named;
  std::ranges::transform(names, std::back_inserter(named.sweeps),
                         [](const std::string& name) { return nwbstim::Sweep{.series = name}; });
  return choose(named, file);
}

std::vector<nwbstim::VisualProtocol> SelectionOptions::choose(
    std::vector<nwbstim::VisualProtocol> visual) const {
  std::erase_if(visual, [&](const auto& protocol) { return !matches(pattern, protocol.name); });
  return visual;
}

void JobsOption::add_to(Command& command) {
  command.option("-j,--jobs", count, "Files at once; 0 for one on each core", "N");
}

unsigned JobsOption::jobs() const {
  return static_cast<unsigned>(std::min<std::uint64_t>(whole_number(count, "--jobs"), 256));
}

void EditTarget::add_to(Command& command) {
  command.option("-o,--output", output, "Write the result here", "OUT.nwb")
      .flag("--in-place", in_place, "Replace the file, all at once");
}

std::filesystem::path EditTarget::path() const {
  if (output.empty() != in_place) {
    throw InputError("give either -o OUT.nwb or --in-place");
  }
  return output;
}

void ReportFormat::add_to(Command& command) {
  command.flag("--json", json, "Print JSON, in SI")
      .flag("--yaml", yaml, "Print a protocol that `create` accepts");
}

void ReportFormat::print(const std::vector<nwbstim::SeriesReport>& reports,
                         const std::vector<nwbstim::VisualProtocol>& visual) const {
  if (json && yaml) {
    throw InputError("give --json or --yaml, not both");
  }
  if (!yaml) {
    tool::print(json ? to_json(reports, visual) : to_text(reports, visual));
    return;
  }
  nwbstim::Protocol protocol = to_protocol(reports);
  protocol.visual = visual;
  if (protocol.sweeps.empty() && visual.empty()) {
    throw nwbstim::CheckError(
        "no series has components to make a protocol of; `nwbstim infer --yaml` recovers them");
  }
  if (protocol.sweeps.size() < reports.size()) {
    tell(fmt::format("{} series without components are left out of the protocol",
                     reports.size() - protocol.sweeps.size()));
  }
  if (std::ranges::any_of(reports, [](const auto& report) {
        return report.series.stimulus && report.series.rate == 0;
      })) {
    tell("a protocol has no timestamps, so it gives their mean rate");
  }
  tool::print(to_yaml(protocol));
}

}  // namespace tool
