#include <cmath>
#include <numbers>
#include <nwbstim/error.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/text.hpp>
#include <nwbstim/units.hpp>
#include <random>

#include "support/catch.hpp"

using namespace nwbstim;
using namespace nwbstim::literals;

TEST_CASE("a literal is rounded once, whatever a long double holds") {
  static_assert(278.1_ms == 0.2781 && 0.07_pA == 0.07e-12 && 1.005_kHz == 1005 && 0_mV == 0);
  static_assert(90_deg == std::numbers::pi / 2);
  int wrong = 0;
  for (int n = 1; n < 20'000; ++n) {
    wrong += operator""_ms(n / 100.0L) != n / 1e5 ? 1 : 0;
    wrong += operator""_pA(n / 10.0L) != n / 1e13 ? 1 : 0;
  }
  CHECK(wrong == 0);
  CHECK(std::abs(0.12345678901234567890_ms - 0.00012345678901234567890) < 1e-19);
}

TEST_CASE("a quantity is rounded once, however it is spelt") {
  for (const char* text :
       {"278.1 ms", "278,1ms", "0,2781 s", "278100 µs", "278100 μs", "278100us", "+278.1 msec",
        "278.1\u00A0milliseconds", "2.781E2 ms", "0.2781", " .2781 Seconds "}) {
    INFO(text);
    CHECK(parse_quantity(text, "seconds") == 0.2781);
  }
  CHECK(278.1_ms == 0.2781);
  CHECK(parse_quantity("−20 pa", "amperes") == -20e-12);
  CHECK(parse_quantity("20KHZ", "hertz") == 20_kHz);
  CHECK(parse_quantity("1 MHz", "hertz") == 1e6);
  CHECK(parse_quantity("5 mV/mm", "volts per meter") == 5);
  CHECK(parse_quantity("2 nA/ms", "amperes per second") == 2e-6);
  CHECK(parse_quantity("3 kHz/s", "hertz per second") == 3000);
  CHECK(parse_quantity("1.5 min", "seconds") == 90);
  CHECK(parse_quantity("90°", "radians") == Approx(std::numbers::pi / 2));
  CHECK(parse_quantity("25 %", "none") == 0.25);
  CHECK(parse_quantity("5 ppm", "ppm") == 5);
}

TEST_CASE("a quantity in doubt is refused") {
  CHECK_FAILS(InputError, "1.500 or 1500", parse_quantity("1,500 ms"));
  CHECK_FAILS(InputError, "thousands", parse_quantity("1,500.5 ms"));
  CHECK_FAILS(InputError, "milli or mega", parse_quantity("5 MA"));
  CHECK_FAILS(InputError, "milli or mega", parse_quantity("5 mhz"));
  CHECK_FAILS(InputError, "wrong dimension", parse_quantity("5 mS", "seconds"));
  CHECK_FAILS(InputError, "unknown unit", parse_quantity("5 furlongs", "seconds"));
  CHECK_FAILS(InputError, "range", parse_quantity("1e999"));
  for (const char* text :
       {"", "ms", ".nan", "inf", "1.2.3", "20 000 Hz", "--1", "1-2", "5/s/", "1 /"}) {
    INFO(text);
    CHECK_THROWS_AS(parse_quantity(text, "none"), InputError);
  }
}

TEST_CASE("a formatted quantity has a prefix, and can read back exactly") {
  CHECK(format_quantity(-5e-11, "amperes") == "-50 pA");
  CHECK(format_quantity(0.9999999e-9, "amperes") == "1 nA");
  CHECK(format_quantity(2.5e-11, "amperes per second") == "25 pA/s");
  CHECK(format_quantity(10'500, "seconds") == "10500 s");
  CHECK(format_quantity(0.5, "hertz") == "0.5 Hz");
  CHECK(format_quantity(2000, "1 per second") == "2000 /s");
  std::mt19937_64 random(1);
  for (const char* unit : {"amperes", "volts", "seconds", "hertz", "V/m", "per square meter",
                           "radians", "molar", "degrees Celsius", "ppm", ""}) {
    for (int i = 0; i < 200; ++i) {
      const double value = std::ldexp(static_cast<double>(static_cast<std::int64_t>(random())),
                                      static_cast<int>(random() % 140) - 150);
      REQUIRE(parse_quantity(format_quantity(value, unit, 0), unit) == value);
    }
  }
}

TEST_CASE("text for a terminal, and the order of names") {
  CHECK(printable("a\x1b[2J\n\xC2\x9B\xFFµ") == "a\\x1b[2J\\n\\xc2\\x9b\\xffµ");
  CHECK(natural_less("sweep_2", "sweep_10"));
  CHECK_FALSE(natural_less("sweep_010", "sweep_9"));
  CHECK(matches_glob("index_[01]?", "index_12"));
  CHECK(matches_glob("a[0]", "a[0]"));
}
