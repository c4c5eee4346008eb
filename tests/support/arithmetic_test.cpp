#include <cmath>
#include <string_view>
#include <utility>

#include "support/catch.hpp"
#include "support/decimal.hpp"
#include "support/double_double.hpp"

using namespace nwbstim;

TEST_CASE("the sum and the product of two doubles are exact") {
  CHECK(DoubleDouble::sum(1e-30, 1).low == 1e-30);
  // (1 − e)(1 − 3e) = 1 − 4e + 3e², also near the end of the range.
  for (const double scale : {1.0, -0x1p1020}) {
    const auto product = DoubleDouble::product(scale * (1 - 0x1p-53), 1 - 0x3p-53);
    CHECK(product.high == scale * (1 - 0x4p-53));
    CHECK(product.low == scale * 0x3p-106);
  }
}

// The expected values come from Python's `decimal`, with 60 digits.
TEST_CASE("the exponential and the logarithm are good to 1e-20") {
  using Cases = std::initializer_list<std::pair<double, DoubleDouble>>;
  for (const auto& [x, expected] :
       Cases{{9.313225746154785e-10, {0x1.0000000200000p-30, 0x1.55555556aaaabp-93}},
             {-0.0026, {-0x1.5458351b5192dp-9, -0x1.24f49e6c4c2cbp-63}},
             {0.0028, {0x1.6f8410d9d5dffp-9, 0x1.37292a6fceef6p-63}},
             {1.0, {0x1.b7e151628aed3p+0, -0x1.655023a9dfd8cp-54}},
             {-6.9, {-0x1.ff7be85514ea7p-1, -0x1.b4740d2328e71p-55}},
             {500.5, {0x1.0c8445efec68ep+722, 0x1.99cc7620871e5p+668}}}) {
    CHECK(std::abs((exp_minus_one(x) - expected).high / expected.high) < 1e-20);
  }
  for (const auto& [x, expected] : Cases{{1000.0, {0x1.ba18a998fffa0p+2, 0x1.112fc120a0a22p-52}},
                                         {0.7, {-0x1.6d3c324e13f50p-2, 0x1.641052af5fd8dp-58}},
                                         {5e-324, {-0x1.74385446d71c3p+9, -0x1.8e569fa8ee781p-45}},
                                         {1e+300, {0x1.5963447f87fb5p+9, 0x1.abccc0710fcd4p-46}}}) {
    CHECK(std::abs((logarithm(x) - expected).high) < 1e-20);
  }
  CHECK(exp_minus_one(0).high == 0);
  CHECK(exp_minus_one(-1e9).high == -1);
}

TEST_CASE("numerals are read as the standard says, with any standard library") {
  const auto read = [](std::string_view text, std::errc error, std::ptrdiff_t length) {
    double value = 7;
    const auto result = read_double(text.data(), text.data() + text.size(), value);
    CHECK(result.ec == error);
    CHECK(result.ptr - text.data() == length);
    return value;
  };
  CHECK(read("-2.781e-1 s", {}, 9) == -0.2781);
  CHECK(read("9007199254740993.0001", {}, 21) == 0x1p53 + 2);
  CHECK(read("1e400", std::errc::result_out_of_range, 5) == 7);
  CHECK(read("1e-400", std::errc::result_out_of_range, 6) == 7);
  CHECK(read("+1", std::errc::invalid_argument, 0) == 7);
  CHECK(times_power_of_ten(-25, -31) == -25e-31);
  CHECK(times_power_of_ten(-1, 400) == -HUGE_VAL);
  CHECK(times_power_of_ten(1, -400) == 0);
}
