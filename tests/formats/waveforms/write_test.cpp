#include <cmath>
#include <nwbstim/error.hpp>
#include <nwbstim/waveform_file.hpp>

#include "formats/csv.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace nwbstim;

namespace {

struct WaveformFolder {
  Scratch scratch;
  std::filesystem::path path = scratch / "nwbstim wavéforms";
  WaveformFolder() { std::filesystem::create_directories(path); }
};

Trace named_wave(std::string name, std::size_t n, double rate = 30000,
                 const char* unit = "amperes") {
  std::vector<double> samples(n);
  for (std::size_t i = 0; i < n; ++i) {
    samples[i] = i % 3 == 0 ? -5e-11 : std::sin(double(i)) * std::pow(10, -double(i % 20));
  }
  Trace trace = make_trace(samples, rate, unit);
  trace.name = std::move(name);
  return trace;
}

}  // namespace

TEST_CASE("written waveforms read back bit for bit") {
  const WaveformFolder folder;
  const std::vector traces{named_wave("=1+1, \"a\"\nb (c)", 200), named_wave("plain", 200)};
  for (const std::string name : {"w.csv", "w.tsv", "w.atf", "w.NPY"}) {
    INFO(name);
    write_waveforms(folder.path / name, traces);
    const auto back = read_waveforms(
        folder.path / name, name == "w.NPY" ? WaveformOptions{"A", "", 30000} : WaveformOptions{});
    REQUIRE(back.size() == 2);
    CHECK(back[1].samples() == traces[1].samples());
    CHECK(back[1].rate == 30000);
    CHECK(back[1].unit == "amperes");
    CHECK((back[0].name == traces[0].name) == name.ends_with("sv"));
    CHECK_FAILS(CheckError, name, write_waveforms(folder.path / name, traces));
  }
}

TEST_CASE("a CSV file holds other lengths, any unit, timestamps and NaN") {
  const WaveformFolder folder;
  const auto path = folder.path / "w.csv";
  write_waveforms(path, {named_wave("a", 5, 10, "V/m"), named_wave("b", 9, 10, "lux"),
                         named_wave("c", 1, 10, "")});
  const auto back = read_waveforms(path);
  REQUIRE(back.size() == 3);
  CHECK((back[0].unit == "V/m" && back[1].unit == "lux" && back[2].unit.empty()));
  CHECK((back[0].n_samples == 5 && back[1].n_samples == 9 && back[2].n_samples == 1));

  const std::vector times{0.0, 0.1, 0.7};
  write_waveforms(path, {make_trace({1, 2, NAN}, times, "volts")}, true);
  CHECK(read_waveforms(path).at(0).times() == times);
  CHECK(std::isnan(read_waveforms(path).at(0).samples().at(2)));
}

TEST_CASE("what a format cannot hold is refused, and leaves no file") {
  const WaveformFolder folder;
  const Trace a = named_wave("a", 5);
  const Trace stamped = make_trace({1, 2}, std::vector{0.0, 0.1});
  const auto write = [&](const char* name, const std::vector<Trace>& traces) {
    write_waveforms(folder.path / name, traces);
  };
  CHECK_FAILS(CheckError, "a rate of 10 Hz", write("w.csv", {a, named_wave("b", 5, 10)}));
  CHECK_FAILS(CheckError, "6 samples", write("w.npy", {a, named_wave("b", 6)}));
  CHECK_FAILS(CheckError, "the unit \"V\"", write("w.atf", {a, named_wave("b", 5, 30000, "V")}));
  CHECK_FAILS(CheckError, "fixed rate", write("w.atf", {stamped}));
  CHECK_FAILS(CheckError, "cannot play", write("w.atf", {make_trace({NAN}, 1.0)}));
  CHECK_FAILS(CheckError, "other timestamps",
              write("w.csv", {stamped, make_trace({1, 2}, std::vector{0.0, 0.2})}));
  CHECK_FAILS(InputError, "must end in", write("w.xlsx", {a}));
  CHECK(std::filesystem::is_empty(folder.path));
}

TEST_CASE("a CSV cell stays text") {
  CHECK(csv_cell("step 1") == "step 1");
  CHECK(csv_cell("a,\"b\"\nc") == "\"a,\"\"b\"\"\nc\"");
  for (const std::string formula : {"=A1", "+1", "-2+3", "@SUM(A1)", " =A1"}) {
    CHECK(csv_cell(formula) == "'" + formula);
  }
  CHECK(csv_cell("\t=A1\r\x1b[2J").find_first_of("\t\r\x1b") == std::string::npos);
}
