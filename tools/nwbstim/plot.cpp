#include <fmt/format.h>

#include <nwbstim/create.hpp>
#include <nwbstim/plot.hpp>
#include <nwbstim/url.hpp>

#include "abf_options.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "frames.hpp"
#include "options.hpp"

namespace tool {
namespace {

struct PlotArguments {
  std::string file, output;
  bool force = false;
  SelectionOptions selection;
  ExtensionOption extensions;
  ScreenOptions screen;
  AbfArguments abf;
};

nwbstim::Plot plot_of_nwb(const PlotArguments& given) {
  const nwbstim::NwbFile file(given.file, given.extensions.types());
  tell_notes(given.file, file.notes());
  return plot_of(file, given.selection.selection());
}

nwbstim::Plot plot_of_protocol(const PlotArguments& given) {
  const nwbstim::Protocol protocol = nwbstim::read_protocol(given.file, given.extensions.types());
  tell_notes(given.file, warnings(protocol));
  const nwbstim::Plot whole = nwbstim::plot_of(protocol);
  nwbstim::Plot chosen;
  if (!given.selection.selection().takes_only_series()) {
    chosen.visual = given.selection.choose(whole.visual);
  }
  if (chosen.visual.empty() || (given.selection.pattern.empty() && !whole.sweeps.empty())) {
    for (const std::size_t i : given.selection.choose(protocol, given.file)) {
      chosen.sweeps.push_back(whole.sweeps[i]);
    }
  }
  return chosen;
}

int draw_plot(const PlotArguments& given) {
  refuse_same_file(given.file, given.output);
  const auto recording = given.abf.open(given.file);
  nwbstim::Plot plot = recording ? plot_of(*recording, given.selection.selection())
                       : nwbstim::looks_like_nwb(given.file) ? plot_of_nwb(given)
                                                             : plot_of_protocol(given);
  plot.title = nwbstim::file_name_of(given.file).string();
  const nwbstim::FrameOptions screen = given.screen.for_file(given.file);
  plot.field_width = screen.field_width;
  plot.load_image = screen.load_image;
  plot.warn = tell;
  plot.progress = progress_line("plotting");
  write_plot(given.output, plot, given.force);
  tell(fmt::format("wrote {}", given.output));
  return 0;
}

}  // namespace

void add_plot(Parser& parser) {
  static PlotArguments given;
  Command command = parser.add("plot", "Draw a figure, or a page to explore a file in");
  command.required("FILE", given.file, "An NWB file, a protocol or an ABF file")
      .required("-o,--output", given.output, "The file to write", "OUT.{svg,html}");
  given.selection.add_to(command);
  command.flag("--force", given.force, "Overwrite the output");
  given.screen.add_to(command);
  given.extensions.add_to(command);
  given.abf.add_to(command);
  command
      .examples({"nwbstim plot examples/multipatch.yaml -o figure.svg",
                 "nwbstim plot described.nwb -o described.html"})
      .run([] { return draw_plot(given); });
}

}  // namespace tool
