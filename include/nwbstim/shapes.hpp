#pragma once

/// \file
/// Includes the struct of every built-in type of waveform.

#include <nwbstim/shapes/curves.hpp>
#include <nwbstim/shapes/operators.hpp>
#include <nwbstim/shapes/pulses.hpp>
#include <nwbstim/shapes/random.hpp>
#include <nwbstim/shapes/tabulated.hpp>
#include <nwbstim/stimulus.hpp>
