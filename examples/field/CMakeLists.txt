cmake_minimum_required(VERSION 3.22)
project(field_currents LANGUAGES CXX)

if(NOT TARGET nwbstim::nwbstim)
  find_package(nwbstim REQUIRED)
endif()

add_executable(field_currents field_currents.cpp)
target_link_libraries(field_currents PRIVATE nwbstim::nwbstim)
