// The reader of waveform files gives SI, but Clampex ignores the unit of a stimulus file. So the
// heading is read here, and that reader gets the rows of numbers alone.
#include "abf/text_stimulus.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/error.hpp>
#include <nwbstim/limits.hpp>
#include <nwbstim/waveform_file.hpp>
#include <set>
#include <sstream>

#include "formats/text_file.hpp"
#include "support/strings.hpp"

namespace nwbstim::abf {
namespace {

/// From a line such as `"Signals=" "IN 0" "IN 1" "IN 0" "IN 1"`, which names each column.
std::size_t count_signals(const std::string& line) {
  std::istringstream cells(line);
  std::set<std::string> names;
  for (std::string cell; std::getline(cells, cell, '\t');) {
    if (!trim(cell).empty() && cell.find('=') == std::string::npos) {
      names.emplace(trim(cell));
    }
  }
  return std::max<std::size_t>(1, names.size());
}

}  // namespace

std::vector<Trace> read_text_stimulus(const std::filesystem::path& path, int signal) {
  const std::string source = path.string();
  std::istringstream text(decode_text(read_bytes(path, limits::waveform_text_bytes), source));
  std::string line;
  std::size_t n_records = 0;
  if (!std::getline(text, line) || !line.starts_with("ATF") || !(text >> n_records)) {
    throw InputError(source + ": is neither ATF nor ABF, so it is no stimulus file of Clampex");
  }
  // The rest of this line, the records, and the titles of the columns. Empty lines stand in for
  // them, so that errors name the right line.
  std::string rows = "\n";
  std::size_t n_signals = 1;
  for (std::size_t k = 0; k < n_records + 2 && std::getline(text, line); ++k) {
    n_signals = line.starts_with("\"Signals=") ? count_signals(line) : n_signals;
    rows += '\n';
  }
  rows.append(std::istreambuf_iterator<char>(text), {});
  const std::vector<Trace> columns =
      parse_waveforms(std::move(rows), source, {.unit = "none", .time_unit = "s"});
  std::vector<Trace> sweeps;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (n_signals == 1 || static_cast<int>(k % n_signals) == signal) {
      sweeps.push_back(columns[k]);
    }
  }
  if (sweeps.empty()) {
    throw InputError(fmt::format("{}: has no signal {}, which the protocol plays", source, signal));
  }
  return sweeps;
}

}  // namespace nwbstim::abf
