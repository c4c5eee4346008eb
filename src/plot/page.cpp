// Packs sweeps into the data of page.js, and that into one HTML file.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nwbstim/text.hpp>
#include <unordered_map>
#include <utility>

#include "formats/document.hpp"
#include "plot/labels.hpp"
#include "plot/sheet.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace embedded {
std::string_view page_body();
std::string_view page_style();
std::string_view page_drawing();
std::string_view page_script();
}  // namespace embedded

namespace plot {
namespace {

constexpr std::size_t most_page_lanes = 24;
/// Shared among the sweeps, so that the size of a page hardly grows with their number.
constexpr std::int64_t page_stretches = 400'000;
constexpr std::size_t page_parts = 60'000;

/// A JSON string that cannot end the script element around it.
std::string json_string(std::string_view text) {
  std::string json = quote(printable(text, /*keep_lines=*/true));
  replace_all(json, "<", "\\u003c");
  return json;
}

/// Shorter than the exact form, since the page only draws it.
std::string page_number(double value) {
  return std::isfinite(value) ? fmt::format("{:.15g}", value) : "null";
}

/// Five bits to a character, lowest first: '^' to '}' where more follow, and '=' to '\\' for the
/// last.
void append_code(std::string& text, std::uint64_t code) {
  for (; code >= 32; code >>= 5) {
    text += static_cast<char>('^' + (code & 31));
  }
  text += static_cast<char>('=' + code);
}

/// Code 0 is a break in the line; the others count 0, -1, 1, -2, …
std::uint64_t code_of(std::int64_t change) {
  return 1 + static_cast<std::uint64_t>(change < 0 ? -2 * change - 1 : 2 * change);
}

/// Steps from point to point, in whole samples and in a round unit of value.
std::string packed(const Outline& outline, double duration) {
  const double tick = outline.rate > 0 ? 1 / outline.rate : duration * 0x1p-32;
  const Range& range = outline.range;
  const double size = std::max(range.size(), 1e-3 * range.magnitude());
  const double step = std::isnormal(size) ? std::pow(10.0, std::floor(std::log10(size / 2000))) : 1;
  std::string codes;
  std::int64_t time = 0;
  std::int64_t value = 0;
  for (const Point& point : outline.points) {
    if (!(std::abs(point.time / tick) + std::abs(point.value / step) < 1e15)) {
      append_code(codes, 0);
      continue;
    }
    const std::int64_t new_time = std::llround(point.time / tick);
    const std::int64_t new_value = std::llround(point.value / step);
    append_code(codes, code_of(new_time - std::exchange(time, new_time)));
    append_code(codes, code_of(new_value - std::exchange(value, new_value)));
  }
  return fmt::format(R"({{"tick":{},"step":{},"low":{},"high":{},"codes":{}}})", tick,
                     page_number(step), page_number(range.low), page_number(range.high),
                     json_string(codes));
}

class PageData {
 public:
  explicit PageData(const Plot& plot) : plot_(plot) {}

  std::string json() {
    std::vector<std::size_t> family_of(plot_.sweeps.size());
    const auto families = families_of(plot_.sweeps);
    for (std::size_t family = 0; family < families.size(); ++family) {
      for (const std::size_t i : families[family]) {
        family_of[i] = family;
      }
    }
    std::vector<std::string> entries;
    entries.reserve(n_entries());
    for (std::size_t i = 0; i < plot_.sweeps.size(); ++i) {
      entries.push_back(sweep_json(plot_.sweeps[i], family_of[i]));
      if (plot_.progress) {
        plot_.progress(i + 1, plot_.sweeps.size());
      }
    }
    for (const VisualProtocol& protocol : plot_.visual) {
      entries.push_back(entry_json(sheet_of(plot_, protocol, 2 * most_page_lanes, stretches()), {},
                                   entries.size(), "timeline"));
    }
    return fmt::format(R"({{"title":{},"sweeps":{},"shared":{}}})", json_string(plot_.title),
                       bracketed(entries, ","),
                       bracketed(shared_, ",", [](const std::string* entry) { return *entry; }));
  }

 private:
  [[nodiscard]] std::size_t n_entries() const { return plot_.sweeps.size() + plot_.visual.size(); }

  [[nodiscard]] std::int64_t stretches() const {
    return std::clamp<std::int64_t>(page_stretches / static_cast<std::int64_t>(n_entries()), 1000,
                                    100'000);
  }

  /// What sweeps have in common, such as a test pulse, is stored once. Returns its position.
  std::string share(std::string json) {
    const auto [entry, is_new] = positions_.try_emplace(std::move(json), shared_.size());
    if (is_new) {
      shared_.push_back(&entry->first);
    }
    return std::to_string(entry->second);
  }

  std::string sweep_json(const PlotSweep& sweep, std::size_t family) {
    const Stimulus stimulus = sweep.stimulus.value_or(Stimulus());
    const SheetOptions options{.depth = depth_that_fits({&stimulus, 1}, most_page_lanes),
                               .stretches = stretches(),
                               .with_response = true};
    const std::string_view no_verdict = sweep.recorded ? "no verdict" : "";
    return entry_json(sheet_of(plot_, sweep, options), sweep, family,
                      sweep.stimulus ? no_verdict : "no components");
  }

  std::string entry_json(const Sheet& sheet, const PlotSweep& sweep, std::size_t family,
                         std::string_view no_verdict) {
    return fmt::format(
        R"({{"name":{},"protocol":{},"number":{},"family":{},"duration":{},"verdict":{},"fit":{},)"
        R"("departure":{},"notes":{},"lanes":{}}})"
        "\n",
        json_string(sheet.name), json_string(sweep.protocol),
        json_string(sweep.sweep_number ? std::to_string(*sweep.sweep_number) : ""), family,
        sheet.duration, json_string(sheet.fit ? to_string(sheet.fit->verdict) : no_verdict),
        json_string(sheet.fit ? describe(*sheet.fit, sheet.unit) : ""),
        page_number(sheet.fit && sheet.fit->departure ? sheet.fit->departure->time : NAN),
        bracketed(sheet.notes, ",", json_string),
        bracketed(sheet.lanes, ",",
                  [&](const Lane& lane) { return share(lane_json(lane, sheet)); }));
  }

  std::string lane_json(const Lane& lane, const Sheet& sheet) {
    static constexpr std::array kinds{"sum",      "component", "recorded",
                                      "residual", "response",  "bars"};
    const ShownUnit unit = shown_unit(lane.outline.range.magnitude(), lane.unit);
    const std::size_t n_parts =
        lane.kind == Lane::Kind::bars
            ? lane.parts.size()
            : std::min(lane.parts.size(), std::max<std::size_t>(50, page_parts / n_entries()));
    return fmt::format(
        R"({{"kind":"{}","key":{},"label":{},"caption":{},"depth":{},"symbol":{},"size":{},)"
        R"("problem":{},"outline":{},"parts":{}}})",
        kinds.at(static_cast<std::size_t>(lane.kind)), json_string(lane.key),
        json_string(lane.label),
        json_string(
            lane.parts.empty() ? "" : caption_of({&lane}, [](std::string_view) { return true; })),
        lane.depth, json_string(unit.symbol), unit.size, json_string(lane.problem),
        share(packed(lane.outline, sheet.duration)),
        bracketed(std::span(lane.parts).first(n_parts), ",",
                  [&](const Part& part) { return share(part_json(part, lane.unit)); }));
  }

  std::string part_json(const Part& part, std::string_view unit) {
    const Component& component = part.component;
    return fmt::format(
        R"({{"name":{},"type":{},"description":{},"begin":{},"end":{},"frame":{},)"
        R"("readings":{}}})",
        json_string(component.name()), json_string(component.type().name),
        json_string(component.description()), page_number(part.begin), page_number(part.end),
        part.thumbnail.empty() ? "null" : share('"' + part.thumbnail + '"'),
        bracketed(readings_of(component, unit), ",", [](const Reading& reading) {
          return fmt::format("[{},{}]", json_string(reading.name), json_string(reading.text));
        }));
  }

  const Plot& plot_;
  std::unordered_map<std::string, std::size_t> positions_;
  std::vector<const std::string*> shared_;
};

}  // namespace
}  // namespace plot

std::string to_html(const Plot& plot) {
  return fmt::format(R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{}</title>
<style>
{}</style>
{}<script id="data" type="application/json">{}</script>
<script>
{}
{}</script>
</html>
)",
                     plot::escape_markup(plot.title), embedded::page_style(), embedded::page_body(),
                     plot::PageData(plot).json(), embedded::page_drawing(),
                     embedded::page_script());
}

}  // namespace nwbstim
