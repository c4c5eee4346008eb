// Chooses what goes into each panel of a figure.
#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/quantity.hpp>

#include "compare/verdict_counts.hpp"
#include "plot/panel.hpp"

namespace nwbstim {
namespace plot {
namespace {

constexpr std::size_t most_panels = 12;
constexpr std::size_t most_overlaid = 24;
constexpr std::size_t most_figure_lanes = 12;
constexpr std::size_t most_notes = 4;

using Fits = std::vector<std::optional<Fit>>;

std::string verdicts_in_words(const Fits& fits, std::string_view unit) {
  std::vector<Fit> known;
  double rms = 0;
  for (const auto& fit : fits) {
    if (fit) {
      known.push_back(*fit);
      rms = std::max(rms, fit->verdict == Verdict::exact ? 0 : fit->rms);
    }
  }
  std::string text;
  for (const auto& [verdict, count] : comparison::count_verdicts(known)) {
    text += fmt::format("{}{}{}", text.empty() ? "" : ", ",
                        fits.size() == 1 ? "" : fmt::format("{} ", count), to_string(verdict));
  }
  std::ranges::replace(text, '_', ' ');
  known.resize(fits.size());  // the share that is copied is an average over all sweeps
  if (const std::string copied = describe_copied(known); !copied.empty()) {
    text += " (" + copied + ")";
  }
  return rms == 0 ? text
                  : fmt::format("{}; rms {}{}", text, fits.size() == 1 ? "" : "up to ",
                                format_quantity(rms, unit, 3));
}

void append_evenly_spaced(const std::vector<std::size_t>& all, std::vector<std::size_t>& chosen) {
  const std::size_t n = std::min(all.size(), most_overlaid);
  for (std::size_t i = 0; i < n; ++i) {
    chosen.push_back(all[n == 1 ? 0 : i * (all.size() - 1) / (n - 1)]);
  }
}

/// Evenly spaced places in a family, and as many again among its mismatches, so that they show.
std::vector<std::size_t> places_to_draw(const Fits& fits) {
  std::vector<std::size_t> all;
  std::vector<std::size_t> mismatches;
  for (std::size_t i = 0; i < fits.size(); ++i) {
    all.push_back(i);
    if (fits[i] && fits[i]->verdict == Verdict::mismatch) {
      mismatches.push_back(i);
    }
  }
  std::vector<std::size_t> places;
  append_evenly_spaced(all, places);
  append_evenly_spaced(mismatches, places);
  std::ranges::sort(places);
  places.erase(std::ranges::unique(places).begin(), places.end());
  return places;
}

std::vector<std::string> notes_of(const std::vector<Sheet>& sheets) {
  std::vector<std::string> seen;
  std::vector<std::string> notes;
  for (const Sheet& sheet : sheets) {
    for (const std::string& note : sheet.notes) {
      if (std::ranges::count(seen, note) == 0) {
        seen.push_back(note);
        const auto shares = [&](const Sheet& other) {
          return std::ranges::count(other.notes, note) > 0;
        };
        notes.push_back(std::ranges::all_of(sheets, shares) ? note : sheet.name + ": " + note);
      }
    }
  }
  if (notes.size() > most_notes) {
    notes[most_notes - 1] =
        fmt::format("An HTML plot has {} more notes.", notes.size() + 1 - most_notes);
    notes.resize(most_notes);
  }
  return notes;
}

void name_panel(Panel& panel, const Plot& plot, const PlotSweep& first, std::size_t n_sweeps) {
  panel.title = !first.protocol.empty() ? first.protocol : n_sweeps == 1 ? first.name : plot.title;
  const auto has_other_channel = [&](const PlotSweep& sweep) {
    return sweep.channel != first.channel;
  };
  if (!first.channel.empty() && std::ranges::any_of(plot.sweeps, has_other_channel)) {
    panel.title += ": " + first.channel;
  }
  if (n_sweeps == 1) {
    panel.subtitle = panel.title == first.name ? "" : first.name;
  } else if (panel.sheets.size() < n_sweeps) {
    panel.subtitle = fmt::format("{} of {} sweeps", panel.sheets.size(), n_sweeps);
  } else {
    panel.subtitle = fmt::format("{} sweeps", n_sweeps);
  }
}

Panel panel_of(const Plot& plot, const std::vector<std::size_t>& family) {
  Fits fits(family.size());
  for (std::size_t i = 0; i < family.size() && family.size() > most_overlaid; ++i) {
    fits[i] = sheet_of(plot, plot.sweeps[family[i]], {}).fit;
    if (plot.progress) {
      plot.progress(i + 1, family.size());
    }
  }
  const std::vector<std::size_t> places = places_to_draw(fits);
  std::vector<Stimulus> stimuli;
  stimuli.reserve(places.size());
  for (const std::size_t place : places) {
    stimuli.push_back(plot.sweeps[family[place]].stimulus.value_or(Stimulus()));
  }
  const SheetOptions options{.depth = depth_that_fits(stimuli, most_figure_lanes),
                             .stretches = places.size() > 2 ? 700 : 1400};
  Panel panel;
  for (const std::size_t place : places) {
    panel.sheets.push_back(sheet_of(plot, plot.sweeps[family[place]], options));
    fits[place] = panel.sheets.back().fit;
  }
  panel.verdicts = verdicts_in_words(fits, panel.sheets[0].unit);
  panel.notes = notes_of(panel.sheets);
  name_panel(panel, plot, plot.sweeps[family[0]], family.size());
  return panel;
}

Panel panel_of(const Plot& plot, const VisualProtocol& protocol) {
  Sheet sheet = sheet_of(plot, protocol, 2 * most_figure_lanes, 1400);
  return {.title = protocol.name,
          .subtitle = protocol.display,
          .notes = sheet.notes,
          .sheets = {std::move(sheet)}};
}

}  // namespace
}  // namespace plot

std::string to_svg(const Plot& plot) {
  using namespace plot;
  const auto families = families_of(plot.sweeps);
  const std::size_t n_panels = families.size() + plot.visual.size();
  Svg svg;
  double y = -12;
  for (std::size_t i = 0; i < std::min(n_panels, most_panels); ++i) {
    Panel panel = i < families.size() ? panel_of(plot, families[i])
                                      : panel_of(plot, plot.visual[i - families.size()]);
    panel.letter = n_panels > 1 ? std::string(1, static_cast<char>('A' + i)) : "";
    y = draw_panel(svg, panel, y + 22);
  }
  if (n_panels > most_panels) {
    const std::string note =
        fmt::format("{} of {} panels are left out. Choose fewer series, or plot to HTML.",
                    n_panels - most_panels, n_panels);
    svg.text(12, y += 28, note, {.colour = ink::alert});
    if (plot.warn) {
      plot.warn(note);
    }
  }
  return svg.document(plot.title, figure_width, std::max(y + 12, 12.0));
}

}  // namespace nwbstim
