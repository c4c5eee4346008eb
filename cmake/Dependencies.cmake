# The libraries that nwbstim links. The installed package config includes this file too.

set(nwbstim_missing)

# Looks for a package with the arguments in ARGN, and notes what Debian calls it if it is missing.
macro(nwbstim_find debian_name package)
  find_package(${package} ${ARGN} QUIET)
  if(NOT ${package}_FOUND)
    list(APPEND nwbstim_missing ${debian_name})
  endif()
endmacro()

# One message for all that is missing, so that one installation mends it.
function(nwbstim_missing_message result)
  list(JOIN nwbstim_missing " " packages)
  set(${result} "nwbstim needs system packages that are missing or too old. On Debian or Ubuntu:
  sudo apt install ${packages}
Ubuntu 22.04 has too old a Highway and muparser. If libhwy-dev or libmuparser-dev is named above \
although it is installed, build Highway 1.0.3 or muparser 2.3.3, or a later one, in its source folder:
  cmake -B build -DBUILD_TESTING=OFF -DCMAKE_POSITION_INDEPENDENT_CODE=ON
  cmake --build build && sudo cmake --install build && sudo ldconfig
Elsewhere, install the same libraries with their headers, and name their prefix in CMAKE_PREFIX_PATH."
      PARENT_SCOPE)
endfunction()

find_package(Threads REQUIRED)
nwbstim_find(libfmt-dev fmt)
nwbstim_find(libhwy-dev hwy 1.0)
nwbstim_find(libyaml-cpp-dev yaml-cpp)
if(NOT TARGET yaml-cpp::yaml-cpp) # its name before yaml-cpp 0.8
  add_library(yaml-cpp::yaml-cpp INTERFACE IMPORTED)
  target_link_libraries(yaml-cpp::yaml-cpp INTERFACE yaml-cpp)
endif()
if(NWBSTIM_CORE_ONLY)
  return()
endif()

# FindHDF5 compiles a C program, whichever languages the project uses.
enable_language(C)
# Asked for a version, HDF5's own CMake package would refuse every later series, such as 1.14.
nwbstim_find(libhdf5-dev HDF5 COMPONENTS C CXX)
if(HDF5_FOUND AND HDF5_VERSION AND HDF5_VERSION VERSION_LESS 1.10.3)
  list(APPEND nwbstim_missing libhdf5-dev)
endif()
nwbstim_find(libmuparser-dev muparser)
nwbstim_find(libpng-dev PNG 1.6.29)
nwbstim_find(libgif-dev GIF 5.1)
find_library(NWBSTIM_DEFLATE_LIBRARY deflate)
if(NOT NWBSTIM_DEFLATE_LIBRARY)
  list(APPEND nwbstim_missing libdeflate-dev)
endif()
find_library(NWBSTIM_LZF_LIBRARY lzf)
find_path(NWBSTIM_LZF_INCLUDE_DIR lzf.h PATH_SUFFIXES liblzf)
if(NOT NWBSTIM_LZF_LIBRARY OR NOT NWBSTIM_LZF_INCLUDE_DIR)
  list(APPEND nwbstim_missing liblzf-dev)
endif()

if(NOT TARGET nwbstim::deflate)
  add_library(nwbstim::deflate UNKNOWN IMPORTED)
  set_target_properties(nwbstim::deflate PROPERTIES IMPORTED_LOCATION ${NWBSTIM_DEFLATE_LIBRARY})
endif()
if(NOT TARGET nwbstim::lzf)
  add_library(nwbstim::lzf UNKNOWN IMPORTED)
  set_target_properties(nwbstim::lzf PROPERTIES IMPORTED_LOCATION ${NWBSTIM_LZF_LIBRARY}
                        INTERFACE_INCLUDE_DIRECTORIES ${NWBSTIM_LZF_INCLUDE_DIR})
endif()
