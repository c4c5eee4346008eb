// Packs sweeps into the data of page.js, and that into one HTML file.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nwbstim/rounding.hpp>
#include <nwbstim/text.hpp>
#include <unordered_map>
#include <utility>

#include "plot/labels.hpp"
#include "plot/sheet.hpp"
#include "report/json.hpp"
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

std::string page_text(std::string_view text) { return printable(text, /*keep_lines=*/true); }

/// Shorter than the exact form, since the page only draws it.
double page_number(double value) {
  return std::isfinite(value) ? round_decimal(value, value) : value;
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
JsonValue packed(const Outline& outline, double duration) {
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
  return {{"tick", tick},
          {"step", page_number(step)},
          {"low", page_number(range.low)},
          {"high", page_number(range.high)},
          {"codes", codes}};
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
    JsonValue entries = JsonValue::array();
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
    std::string json =
        json_text({{"title", page_text(plot_.title)}, {"sweeps", entries}, {"shared", shared_}});
    replace_all(json, "<", "\\u003c");  // so that no text can end the script element around it
    return json;
  }

 private:
  [[nodiscard]] std::size_t n_entries() const { return plot_.sweeps.size() + plot_.visual.size(); }

  [[nodiscard]] std::int64_t stretches() const {
    return std::clamp<std::int64_t>(page_stretches / static_cast<std::int64_t>(n_entries()), 1000,
                                    100'000);
  }

  /// What sweeps have in common, such as a test pulse, is stored once. Returns its position.
  std::size_t share(JsonValue json) {
    const auto [entry, is_new] = positions_.try_emplace(json_text(json), shared_.size());
    if (is_new) {
      shared_.push_back(std::move(json));
    }
    return entry->second;
  }

  JsonValue sweep_json(const PlotSweep& sweep, std::size_t family) {
    const Stimulus stimulus = sweep.stimulus.value_or(Stimulus());
    const SheetOptions options{.depth = depth_that_fits({&stimulus, 1}, most_page_lanes),
                               .stretches = stretches(),
                               .with_response = true};
    const std::string_view no_verdict = sweep.recorded ? "no verdict" : "";
    return entry_json(sheet_of(plot_, sweep, options), sweep, family,
                      sweep.stimulus ? no_verdict : "no components");
  }

  JsonValue entry_json(const Sheet& sheet, const PlotSweep& sweep, std::size_t family,
                       std::string_view no_verdict) {
    const std::optional<Fit>& fit = sheet.fit;
    const auto shared_lane = [&](const Lane& lane) { return share(lane_json(lane, sheet)); };
    return {{"name", page_text(sheet.name)},
            {"protocol", page_text(sweep.protocol)},
            {"number", sweep.sweep_number ? std::to_string(*sweep.sweep_number) : ""},
            {"family", family},
            {"duration", sheet.duration},
            {"verdict", fit ? to_string(fit->verdict) : no_verdict},
            {"fit", page_text(fit ? describe(*fit, sheet.unit) : "")},
            {"departure", page_number(fit && fit->departure ? fit->departure->time : NAN)},
            {"notes", json_array(sheet.notes, page_text)},
            {"lanes", json_array(sheet.lanes, shared_lane)}};
  }

  JsonValue lane_json(const Lane& lane, const Sheet& sheet) {
    static constexpr std::array kinds{"sum",      "component", "recorded",
                                      "residual", "response",  "bars"};
    const ShownUnit unit = shown_unit(lane.outline.range.magnitude(), lane.unit);
    const std::size_t n_parts =
        lane.kind == Lane::Kind::bars
            ? lane.parts.size()
            : std::min(lane.parts.size(), std::max<std::size_t>(50, page_parts / n_entries()));
    const std::string caption =
        lane.parts.empty() ? "" : caption_of({&lane}, [](std::string_view) { return true; });
    const auto shared_part = [&](const Part& part) { return share(part_json(part, lane.unit)); };
    return {{"kind", kinds.at(static_cast<std::size_t>(lane.kind))},
            {"key", page_text(lane.key)},
            {"label", page_text(lane.label)},
            {"caption", page_text(caption)},
            {"depth", lane.depth},
            {"symbol", page_text(unit.symbol)},
            {"size", unit.size},
            {"problem", page_text(lane.problem)},
            {"outline", share(packed(lane.outline, sheet.duration))},
            {"parts", json_array(std::span(lane.parts).first(n_parts), shared_part)}};
  }

  JsonValue part_json(const Part& part, std::string_view unit) {
    const Component& component = part.component;
    const auto name_and_text = [](const Reading& reading) {
      return JsonValue::array({page_text(reading.name), page_text(reading.text)});
    };
    return {{"name", page_text(component.name())},
            {"type", page_text(component.type().name)},
            {"description", page_text(component.description())},
            {"begin", page_number(part.begin)},
            {"end", page_number(part.end)},
            {"frame", part.thumbnail.empty() ? JsonValue() : JsonValue(share(part.thumbnail))},
            {"readings", json_array(readings_of(component, unit), name_and_text)}};
  }

  const Plot& plot_;
  std::unordered_map<std::string, std::size_t> positions_;
  JsonValue shared_ = JsonValue::array();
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
