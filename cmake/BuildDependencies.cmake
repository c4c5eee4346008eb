# All that building nwbstim takes: the libraries that it links, and those that are headers alone.

include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
nwbstim_find(nlohmann-json3-dev nlohmann_json 3.10)
nwbstim_find(libeigen3-dev Eigen3 NO_MODULE)
if(NOT NWBSTIM_CORE_ONLY)
  nwbstim_find(libcurl4-openssl-dev CURL 7.66)
endif()
if(NWBSTIM_BUILD_TOOL)
  nwbstim_find(libcli11-dev CLI11 2.1)
endif()
if(NWBSTIM_BUILD_PYTHON)
  nwbstim_find(python3-dev Python 3.10 COMPONENTS Interpreter Development.Module)
endif()

# Where std::from_chars reads no doubles, as in libc++, fast_float does.
function(nwbstim_check_from_chars)
  include(CheckCXXSymbolExists)
  set(CMAKE_CXX_STANDARD 20)
  check_cxx_symbol_exists(__cpp_lib_to_chars version NWBSTIM_HAS_FROM_CHARS)
endfunction()
nwbstim_check_from_chars()
if(NOT NWBSTIM_HAS_FROM_CHARS)
  nwbstim_find(libfast-float-dev FastFloat)
  if(FastFloat_FOUND AND FastFloat_VERSION VERSION_LESS 4)
    message(FATAL_ERROR "With this standard library, nwbstim needs fast_float 4 or later, which "
                        "reports numbers that are out of range. This is ${FastFloat_VERSION}.")
  endif()
endif()

if(nwbstim_missing)
  nwbstim_missing_message(advice)
  message(FATAL_ERROR "${advice}")
endif()
