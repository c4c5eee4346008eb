#include <nwbstim/abf.hpp>

namespace nwbstim {

Plot plot_of(const AbfFile& file, const Selection& selection) {
  Plot plot;
  for (const Series& series : file.require_series(selection)) {
    // After "sweep_001", the name has that of the output, where there are several.
    const std::size_t cut = series.name.find('_', std::string_view("sweep_").size());
    plot.sweeps.push_back({.name = series.name,
                           .protocol = series.stimulus_description,
                           .sweep_number = series.sweep_number,
                           .unit = series.unit,
                           .rate = series.rate,
                           .n_samples = series.n_samples,
                           .stimulus = series.stimulus,
                           .response = [file, series] { return file.response(series); },
                           .channel = cut == std::string::npos ? "" : series.name.substr(cut + 1)});
  }
  return plot;
}

}  // namespace nwbstim
