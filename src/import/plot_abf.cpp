#include <nwbstim/abf.hpp>

#include "support/series_names.hpp"

namespace nwbstim {

Plot plot_of(const AbfFile& file, const Selection& selection) {
  Plot plot;
  for (const Series& series : file.require_series(selection)) {
    plot.sweeps.push_back({.name = series.name,
                           .protocol = series.stimulus_description,
                           .sweep_number = series.sweep_number,
                           .unit = series.unit,
                           .rate = series.rate,
                           .n_samples = series.n_samples,
                           .stimulus = series.stimulus,
                           .response = [file, series] { return file.response(series); },
                           .channel = channel_in(series.name).value_or("")});
  }
  return plot;
}

}  // namespace nwbstim
