#pragma once

// The instruction sets for which Highway is not to compile the kernels. No x86 processor of the
// last fifteen years stops at SSSE3. Arm's SVE has vectors without a size, which a lambda cannot
// capture, and every processor with SVE has NEON too.
#ifdef __aarch64__
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#else
#define HWY_DISABLED_TARGETS HWY_SSSE3
#endif
