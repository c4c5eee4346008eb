#pragma once

#include <nwbstim/nwb_file.hpp>

namespace nwbstim {

/// The series as a protocol without channels would state it.
Sweep sweep_of(const Series& series);

}  // namespace nwbstim
