cmake_minimum_required(VERSION 3.22)
project(uses_installed_nwbstim LANGUAGES CXX)

find_package(nwbstim 0.1 REQUIRED)
add_executable(use_library ../use_library.cpp)
target_link_libraries(use_library PRIVATE nwbstim::nwbstim)
