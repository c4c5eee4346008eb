#include <fmt/core.h>

#include <cmath>
#include <nwbstim/error.hpp>
#include <nwbstim/waveform_file.hpp>

#include "support/catch.hpp"

using namespace nwbstim;

namespace {

std::vector<Trace> table(const std::string& text, const WaveformOptions& options = {}) {
  return parse_waveforms(text, "w.csv", options);
}

/// A table in seconds and millivolts, from a function of the row's number.
template <class Line>
Trace printed(int n, Line line) {
  std::string text = "time (s),V (mV)\n";
  for (int i = 0; i < n; ++i) {
    text += line(i) + "\n";
  }
  return table(text).at(0);
}

double slack_at(const Trace& trace, double value) {
  return trace.precision.step / 2 + trace.precision.relative * std::abs(value);
}

void check_is_the_step(const std::string& text, const WaveformOptions& options = {}) {
  INFO(text);
  const std::vector<Trace> traces = table(text, options);
  REQUIRE(traces.size() == 1);
  CHECK(traces[0].unit == "amperes");
  CHECK(traces[0].rate == 2000);
  CHECK(traces[0].samples() == std::vector{0.0, -12.5e-12, 7e-12});
}

}  // namespace

TEST_CASE("a table reads the same however it was saved") {
  for (const char* text : {
           "time (s),I (pA)\n0,0\n0.0005,-12.5\n0.001,7\n",
           "\xEF\xBB\xBFtime (s),I (pA)\r\n0,0\r\n0.0005,-12.5\r\n0.001,7",
           "t [\xB5s]\tI [pA]\r0\t0\r500\t-12.5\r1000\t7\r",
           "sep=;\nZeit (ms);Strom (pA)\n0;0\n0,5;\u221212,5\n1;7\n",
           "\"time (ms)\",\"I (pA)\"\n\"0\",\"0\"\n\"0,5\",\"-12,5\"\n\"1\",\"7\"\n",
           "Cell 3,,\n,,\nTIME (MS),I (PA),\n0,0,\n,,\n0.5,-12.5,\n1,7,\n,,\n\n",
           "Rate,2000\nGain,1\n\ntime_ms,I_pA\n0,0\n# a note\n0.5,-12.5\n1,7\n",
           "time,current\nms,nA\n0,0\n.5,-1.25E-2\n1.,+7D-3\n",
           "time,current\n[ms],[pA]\n,cell 1\n0,0\n0.5,-12.5\n1,7\n",
           "cell,time (ms),I (pA),note\nc1,0,0,\nc1,0.5,-12.5,\"on, at last\"\nc1,1,7,off\n",
           "t（ms）,I（pA）\n0,０\n0.5,－１２．５\n1,７\n",
           "```csv\ntime (ms),I (pA)\n0,0\n0.5,-12.5\n1,7\n```\n",
           "```\nATF,1.0\n0,2\n\"Time (ms)\",\"Trace #1 (pA)\"\n0,0\n.5,-12.5\n1,7\n```",
           "time,current\n0 ms,0 pA\n0.5 ms,-12.5 pA\n1 ms,7 pA\n",
           "0ms;0\n500\u00B5s;-12,5pA\n1ms;0,007nA\n",
           "0 ms 0 pA\n0.5 ms -12.5 pA\n1 ms 0.007 nA\n",
           "time (ms)\tI (pA)\n0\t0 pA\n0.5\t-12.5\u00A0pA\n1\t0.007 nA\n",
           "ms|pA\n0|0\n0.5|-12.5\n1|7\n",
           "# made by hand\n# time (ms)  I (pA)\n  0    0\n  0.5 -12.5\n  1    7  \n",
           ",time in ms,I / pA\n0,0,0\n1,0.5,-12.5\n2,1,7\n",
           "#,t/ms,I/pA\n1,0,0\n2,0.5,-12.5\n3,1,7\n",
           "I (pA), time (s)\n0, 10500\n-12.5, 10500.0005\n7, 10500.001\n",
           "ATF\t1.0\n2\t2\n\"2026\"\n3\t4\n\"Time (ms)\"\t\"I (pA)\"\n0\t0\n.5\t-12.5\n1\t7\n",
           "ATF,1.0\n3,2\n\"Time (ms)\",\"I (pA)\"\n0,0\n.5,-12.5,\"a comment\"\n1,7\n",
           "ATF\t1.0\n1\t2 \n\"A=\"\n\"Time (ms)\"\t\"Trace #1 (pA)\"\n0\t0\n.5\t-12.5\n1\t7\n",
           "ATF,1.0\n0,2\n\"Time (ms)\",\"Trace #1 (pA)\"\n0,0\n.5,-12.5\n1,7\n",
       }) {
    check_is_the_step(text);
  }
}

TEST_CASE("options supply what a table does not say") {
  const WaveformOptions in_ms{.unit = "pA", .time_unit = "ms"};
  const WaveformOptions at_rate{.unit = "pA", .rate = 2000};
  for (const char* text :
       {"0 0\n0.5 -12.5\n1 7\n", "time,Channel A\n0,0\n0.5,-12.5\n1,7\n",
        "0,1\n0.0,0.0\n0.5,-12.5\n1.0,7.0\n", ",0,1\n0,0.0,0.0\n1,0.5,-12.5\n2,1.0,7.0\n"}) {
    check_is_the_step(text, in_ms);
    check_is_the_step(text, at_rate);
  }
  for (const char* text : {"0\n-12.5\n7\n", "I\n0\n-12,5\n7\n", "Title\n\"\"\nI\n-\n0\n-12.5\n7\n",
                           "sample,I\n1,0\n2,-12.5\n3,7\n"}) {
    check_is_the_step(text, at_rate);
  }
  check_is_the_step("t (ms),I (pA)\n0,0\n0.5,-12.5\n1,7\n", {"pA", "ms", 2000});
}

TEST_CASE("what is missing is asked for by name, and what contradicts the file is refused") {
  const std::string bare = "time,step 50 pA\n0,1\n0.5,2\n";
  const std::string full = "time (ms),I (pA)\n0,1\n0.5,2\n";
  CHECK_FAILS(InputError, "give it with `time_unit`", table(bare, {.unit = "pA"}));
  CHECK_FAILS(InputError, "give it with `unit`", table(bare, {.time_unit = "s"}));
  CHECK_FAILS(InputError, "`time_unit` is needed as well", table(bare));
  CHECK_FAILS(InputError, "with `rate`", table("I (pA)\n1\n2\n"));
  CHECK_FAILS(InputError, "w.csv:1: the file gives the unit \"pA\"", table(full, {.unit = "A"}));
  CHECK_FAILS(InputError, "`time_unit` is \"s\"", table(full, {.time_unit = "s"}));
  CHECK_FAILS(InputError, "a rate of 2 kHz, but `rate` is 1 kHz", table(full, {.rate = 1000}));
  CHECK_FAILS(InputError, "do not fit `rate`", table(bare, {.unit = "pA", .rate = 300}));
  CHECK_FAILS(InputError, "not a unit of time", table(bare, {.unit = "pA", .time_unit = "mV"}));
  CHECK_FAILS(InputError, "must be above 0", table(full, {.rate = -1}));
}

TEST_CASE("a doubtful table is refused with its line") {
  const WaveformOptions given{.unit = "pA", .rate = 1000};
  CHECK_FAILS(InputError, ":1: \"MA\" may mean milli", table("t (s),I (MA)\n0,1\n1,2\n"));
  CHECK_FAILS(InputError, ":2: \"1O\" is not a number", table("t (s),I (A)\n0,1O\n1,2\n2,3\n"));
  CHECK_FAILS(InputError, ":2: \"#REF!\"", table("t (s),I (A)\n#REF!,1\n1,2\n2,3\n"));
  CHECK_FAILS(InputError, ":3: \"#DIV/0!\"", table("I\n1\n#DIV/0!\n2\n", given));
  CHECK_FAILS(InputError, ":2: \"about 0.5\"", table("I\nabout 0.5\n1\n2\n", given));
  CHECK_FAILS(InputError, ":3: \"20\" is in \"pA\", but its column is in \"mV\"",
              table("t (s),V\n0,10 mV\n1,20 pA\n"));
  CHECK_FAILS(InputError, ":4: \"30\" has no unit",
              table("t (s),V\n0,10 mV\n1,20 mV\n2,30\n3,0 mV\n"));
  CHECK_FAILS(InputError, "differ in their decimal mark",
              table("t (s);V (mV)\n0;1.250,5\n1;2.5\n"));
  CHECK_FAILS(InputError, ":1: \"MA\" may mean", table("t (s),I (ΜA)\n0,1\n1,2\n"));
  CHECK_FAILS(InputError, ":4: \"Total\"", table("t (s),I (A)\n0,1\n1,2\nTotal,3\n"));
  CHECK_FAILS(InputError, ":3: \"inf\"", table("t (s),I (A)\n0,1\n1,inf\n"));
  CHECK_FAILS(InputError, ":3: in \"1.500\"", table("t (s);I (A)\n0;1\n1;1.500\n"));
  CHECK_FAILS(InputError, ":3: \"1,500\" and \"0.5\"", table("t (s)\tI (A)\n0\t0.5\n1\t1,500\n"));
  CHECK_FAILS(InputError, ":1: \"0,5\" may be one number", table("0,5\n0,7\n", given));
  CHECK_FAILS(InputError, "names 2 columns", table("t (s),I (A)\n0,0,1,5\n0,1,2,5\n"));
  CHECK_FAILS(InputError, ":3: has 1 column,", table("t (s),I (A)\n0,1\n1\n2,3\n"));
  CHECK_FAILS(InputError, ":4: the time 0 follows 1", table("t (s),I (A)\n0,1\n1,2\n0,1\n1,2\n"));
  CHECK_FAILS(InputError, ":3: the time is missing", table("t (s),I (A)\n0,1\n,2\n2,1\n"));
  CHECK_FAILS(InputError, "line 2 announces 3", table("ATF\t1.0\n0\t3\nt (s)\tI (A)\n0\t1\n"));
  CHECK_FAILS(InputError, "no row of numbers", table("time (s),I (A)\n"));
  CHECK_FAILS(InputError, "no row of numbers", table(""));
}

TEST_CASE("each column is a series, with its own unit and length") {
  const auto traces = table(
      "t (s),a (pA),a (mV),t (ms),b\n0,1,2,0,5\n1,NaN,3,2,6\n2,NA,,4,7\n,,,6,8\n", {.unit = "mW"});
  REQUIRE(traces.size() == 3);
  CHECK(traces[0].n_samples == 3);
  CHECK(std::isnan(traces[0].samples()[2]));
  CHECK(traces[1].name == "a (2)");
  CHECK(traces[1].samples() == std::vector{2e-3, 3e-3});
  CHECK(traces[2].unit == "watts");
  CHECK(traces[2].rate == 500);

  const auto channels = table(
      "ATF\t1.0\n1\t3\n\"Signals=\"\t\"IN 0\"\t\"IN 1\"\n"
      "\"Time (s)\"\t\"Trace #1 (mV)\"\t\"Trace #1 (pA)\"\n0\t1\t2\n1e-4\t1\t2\n");
  CHECK(channels.at(1).name == "IN 1 Trace #1");
}

TEST_CASE("times that are uniform to their digits give the round rate") {
  for (const double rate : {30000.0, 44100.0, 1 / 30e-6, 20000.0}) {
    CHECK(printed(3000, [&](int i) { return fmt::format("{:.4f},0", i / rate); }).rate == rate);
    CHECK(printed(3000, [&](int i) { return fmt::format("{:g},0", 9.95 + i / rate); }).rate ==
          rate);
    CHECK(printed(3000, [&](int i) { return fmt::format("{},0", float(i / rate)); }).rate == rate);
  }
  const Trace dropped =
      printed(1000, [](int i) { return fmt::format("{:.3f},0", (i < 500 ? i : i + 1) / 1e3); });
  CHECK(dropped.rate == 0);
  CHECK(dropped.times()[500] == 0.501);
}

TEST_CASE("precision covers the rounding of the digits, and little more") {
  const auto wave = [](int i) { return 55 * std::sin(i / 70.0); };
  for (const char* format : {"{},{:.0f}", "{},{:.3f}", "{},{:.4g}", "{},{:g}", "{},{:.3e}"}) {
    const Trace trace =
        printed(500, [&](int i) { return fmt::format(fmt::runtime(format), i, wave(i)); });
    double worst = 0;
    int i = 0;
    for (const double value : trace.samples()) {
      REQUIRE(std::isfinite(value));
      worst = std::max(worst, std::abs(value - wave(i++) / 1e3) / slack_at(trace, value));
    }
    INFO(format);
    CHECK(worst <= 1);
    CHECK(worst > 0.5);
  }
  const Trace levels = printed(500, [](int i) { return fmt::format("{},{}", i, i / 20 % 2 - 10); });
  CHECK(slack_at(levels, 10e-3) < 1e-5 * 10e-3);
  const Trace single = printed(5, [](int i) { return fmt::format("{},{:.9g}", i, 0.05F); });
  CHECK(slack_at(single, 5e-5) > std::abs(single.samples()[0] - 5e-5));
}

TEST_CASE("marks between thousands are read where the table leaves no doubt") {
  for (const char* text : {
           "time (s),I (pA)\n0,999\n1,\"1,000\"\n2,\"-1,250.5\"\n",
           "time (s);I (pA)\n0;999\n1;1.000\n2;-1.250,5\n",
           "time (s);I (pA)\n0;999,0\n1;1 000\n2;-1 250,5\n",
           "time (s)\tI (pA)\n0\t999\n1\t1\u202F000\n2\t-1\u00A0250,500\n",
           "time (s),I (pA)\n0,999\n1,1'000\n2,-1'250.5\n",
           "I (pA)\n999\n1 000\n-1 250,5\n",
           "I (pA)\n999\n1,000\n-1,250.5\n",
           "time;I\n0 s;999 pA\n1 s;1.000 pA\n2 s;-1.250,5 pA\n",
       }) {
    INFO(text);
    CHECK(table(text, {.rate = 1}).at(0).samples() == std::vector{999e-12, 1000e-12, -1250.5e-12});
  }
}

TEST_CASE("what only looks like thousands or units reads as before") {
  CHECK(table("100,250.5\n100,250.5\n", {.unit = "V", .rate = 1}).size() == 2);
  CHECK(table("1 100\n2 100\n", {.unit = "V", .time_unit = "s"}).at(0).samples() ==
        std::vector{100.0, 100.0});
  CHECK(table("time (s),10 pA,20 pA\n0,1,2\n1,1,2\n", {.unit = "pA"}).at(1).samples() ==
        std::vector{2e-12, 2e-12});
}
