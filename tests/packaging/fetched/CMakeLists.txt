cmake_minimum_required(VERSION 3.22)
project(uses_fetched_nwbstim LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(nwbstim GIT_REPOSITORY ${NWBSTIM_URL} GIT_TAG main)
FetchContent_MakeAvailable(nwbstim)
add_executable(use_library ../use_library.cpp)
target_link_libraries(use_library PRIVATE nwbstim::nwbstim)
