# All that building nwbstim takes: the libraries that it links, and those that are headers alone.

include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
nwbstim_find(nlohmann-json3-dev nlohmann_json 3.10)
nwbstim_find(libeigen3-dev Eigen3 NO_MODULE)
nwbstim_find(libcurl4-openssl-dev CURL 7.66)
if(NWBSTIM_BUILD_TOOL)
  nwbstim_find(libcli11-dev CLI11 2.1)
endif()
if(NWBSTIM_BUILD_PYTHON)
  nwbstim_find(python3-dev Python 3.10 COMPONENTS Interpreter Development.Module)
endif()

if(nwbstim_missing)
  nwbstim_missing_message(advice)
  message(FATAL_ERROR "${advice}")
endif()
