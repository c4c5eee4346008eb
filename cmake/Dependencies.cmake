# The libraries that nwbstim links. The installed package config includes this file too.

find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(muparser REQUIRED)

# FindHDF5 compiles a C program, whichever languages the project uses.
enable_language(C)
find_package(HDF5 1.10.3 REQUIRED COMPONENTS C CXX)
find_library(NWBSTIM_DEFLATE_LIBRARY deflate REQUIRED)

if(NOT TARGET yaml-cpp::yaml-cpp) # its name before yaml-cpp 0.8
  add_library(yaml-cpp::yaml-cpp INTERFACE IMPORTED)
  target_link_libraries(yaml-cpp::yaml-cpp INTERFACE yaml-cpp)
endif()
if(NOT TARGET nwbstim::deflate)
  add_library(nwbstim::deflate UNKNOWN IMPORTED)
  set_target_properties(nwbstim::deflate PROPERTIES IMPORTED_LOCATION ${NWBSTIM_DEFLATE_LIBRARY})
endif()
