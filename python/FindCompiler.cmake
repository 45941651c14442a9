# Chooses a compiler that can build C++20 modules, or says what to install.
#
# CXX is only the first candidate, because the build backend fills it with Python's own compiler.

function(nninf_is_recent_clang result compiler)
  execute_process(COMMAND ${compiler} --version OUTPUT_VARIABLE banner ERROR_QUIET)
  if(NOT banner MATCHES "clang version ([0-9]+)" OR CMAKE_MATCH_1 LESS 19)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

if(CMAKE_CXX_COMPILER)
  return()
endif()

find_program(
  nninf_clang
  NAMES $ENV{CXX} clang++-19 clang++-20 clang++-21 clang++
  VALIDATOR nninf_is_recent_clang)
if(NOT nninf_clang)
  message(
    FATAL_ERROR
      "nninf is built from C++20 modules, which needs Clang 19 or later, and none was found. On Debian 12:\n"
      "  sudo apt install clang-19 clang-tools-19 libopenblas-pthread-dev libboost-dev libcli11-dev "
      "libeigen3-dev libfast-float-dev libfmt-dev liblapack3 libxtensor-dev "
      "libxtensor-blas-dev nlohmann-json3-dev\n"
      "Then run pip again. If Clang is not on PATH, set CXX to its clang++.")
endif()
set(ENV{CXX} ${nninf_clang})
string(REGEX REPLACE "clang\\+\\+([^/]*)$" "clang\\1" nninf_c_compiler ${nninf_clang})
set(ENV{CC} ${nninf_c_compiler})
