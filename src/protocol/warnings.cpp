#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/create.hpp>
#include <nwbstim/quantity.hpp>

#include "render/phase.hpp"

namespace nwbstim {
namespace {

std::string warning_on(const Component& component, const Sweep& sweep) {
  const auto seconds = [](double value) { return format_quantity(value, units::seconds); };
  if (const auto* wave = std::get_if<formula::Oscillation>(&component.formula())) {
    const double highest = std::max(wave->frequency, std::abs(frequency_at(*wave, wave->duration)));
    return highest > sweep.rate / 2
               ? fmt::format("reaches {}, above half the rate, so its samples alias",
                             format_quantity(highest, units::hertz))
               : "";
  }
  if (const auto* segments = std::get_if<formula::Segments>(&component.formula());
      segments != nullptr && segments->are_pulses) {
    for (const auto& pulse : segments->pattern) {
      if ((pulse.end - pulse.begin) * sweep.rate < 1 - 1e-6) {
        return fmt::format("has a pulse of {}, shorter than a sample, which may be lost",
                           seconds(pulse.end - pulse.begin));
      }
    }
  }
  return "";
}

void collect_warnings(const std::vector<Component>& components, double origin, const Sweep& sweep,
                      std::map<std::string, std::string>& by_name) {
  for (const auto& component : components) {
    const double begin = origin + component.begin_time();
    const std::string warning = begin >= sweep.duration
                                    ? fmt::format("starts at {}, after the sweep has ended",
                                                  format_quantity(begin, units::seconds))
                                    : warning_on(component, sweep);
    if (!warning.empty()) {
      by_name.emplace(component.name(), warning);
    } else {
      collect_warnings(component.components(), origin + component.start_time(), sweep, by_name);
    }
  }
}

}  // namespace

std::vector<std::string> warnings(const Protocol& protocol) {
  std::map<std::string, std::string> by_name;
  for (const Sweep& sweep : protocol.sweeps) {
    if (sweep.rate > 0 && sweep.duration > 0) {
      collect_warnings(sweep.stimulus.components(), 0, sweep, by_name);
    }
  }
  std::vector<std::string> all;
  all.reserve(by_name.size());
  for (const auto& [name, warning] : by_name) {
    all.push_back(fmt::format("\"{}\" {}", name, warning));
  }
  return all;
}

}  // namespace nwbstim
