#pragma once

#include <cstdint>
#include <functional>
#include <nwbstim/stimulus.hpp>

/// A tree of every built-in type, within about a second, with amplitudes near 1.
nwbstim::Stimulus random_stimulus(std::uint64_t seed);

/// Has RapidCheck try `holds` on seeds. The test fails with the seed for which it does not.
void for_random_seeds(const std::function<bool(std::uint64_t)>& holds);
