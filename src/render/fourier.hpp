#pragma once

#include <complex>
#include <vector>

namespace nwbstim {

/// The `n` values x[k] = Σ Re(c[m] exp(2πi m k / n)), where `c` are the coefficients from m = 0 on.
/// Each m must be below n / 2. It takes a time of the order n log n, also where `n` is a prime.
std::vector<double> sum_of_harmonics(const std::vector<std::complex<double>>& c, std::size_t n);

}  // namespace nwbstim
