cmake_minimum_required(VERSION 3.28)
project(
  nninf
  VERSION 0.3.0
  DESCRIPTION "Black-box optimisation with a neural surrogate and influence functions"
  LANGUAGES C CXX)

option(NNINF_BUILD_CLI "Build the nninf command" ${PROJECT_IS_TOP_LEVEL})
option(NNINF_BUILD_TESTS "Define the tests, examples and benchmarks" ${PROJECT_IS_TOP_LEVEL})
string(COMPARE NOTEQUAL ${CMAKE_SYSTEM_NAME} Linux is_not_linux)
option(NNINF_SHARED_BLAS "Link a shared OpenBLAS, in place of a private copy of the static one" ${is_not_linux})
set(NNINF_SCIPY_OPENBLAS "" CACHE PATH "The folder of the package scipy_openblas32, whose library is then shipped too")
option(NNINF_PORTABLE "On Linux, bind to symbols that glibc 2.34 and GCC 11 have" OFF)
option(NNINF_JOIN_UNITS "Compile each folder as one unit: quicker from clean, slower after an edit" OFF)
option(NNINF_JOIN_TESTS "The same for the tests alone" OFF)
option(NNINF_BUILD_FUZZERS "Build the libFuzzer programs" OFF)

include(GNUInstallDirs)
include(cmake/Compilers.cmake)
if(nninf_compiler_problem)
  message(FATAL_ERROR ${nninf_compiler_problem})
endif()
include(cmake/Settings.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Library.cmake)
include(cmake/Programs.cmake)
if(PROJECT_IS_TOP_LEVEL AND TARGET nninf_c)
  include(cmake/Install.cmake)
endif()
if(NNINF_BUILD_TESTS)
  enable_testing()
  include(cmake/Tests.cmake)
endif()
