#include <fmt/core.h>

#include <nwbstim/breakpoints.hpp>
#include <nwbstim/output_file.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/waveform_file.hpp>

#include "formats/csv.hpp"
#include "support/strings.hpp"

namespace nwbstim {

void write_breakpoints(const std::filesystem::path& path,
                       const std::vector<std::pair<std::string, Breakpoints>>& lists,
                       bool overwrite) {
  if (lower_case(path.extension().string()) != ".csv" || lists.empty()) {
    throw InputError(path.string() + (lists.empty() ? ": there are no points to write"
                                                    : ": breakpoints are written as .csv"));
  }
  const auto& [first_name, first] = lists.front();
  const bool several = lists.size() > 1;
  const std::string symbol = parse_unit(first.unit()).symbol;
  OutputFile file(path, overwrite);
  file.write(fmt::format("time (s),{}{}\n",
                         csv_cell(fmt::format("value ({})", symbol.empty() ? "none" : symbol)),
                         several ? ",series" : ""));
  for (const auto& [name, points] : lists) {
    if (!same_dimension(points.unit(), first.unit())) {
      throw CheckError(fmt::format(
          "{}: cannot hold both \"{}\", in {}, and \"{}\", in {}; choose with `pattern`",
          path.string(), first_name, first.unit(), name, points.unit()));
    }
    const std::string rest = several ? "," + csv_cell(name) : "";
    for (std::size_t i = 0; i < points.size(); ++i) {
      file.write(fmt::format("{},{}{}\n", points.times()[i], points.values()[i], rest));
    }
  }
  file.commit();
}

}  // namespace nwbstim
