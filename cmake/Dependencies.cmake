# The header-only libraries, as the target nninf_headers.
#
# Each is linked into one folder of the build. That keeps the system's include folder, with its C library,
# away from a cross-compiler. Set NNINF_<NAME>_DIR to use another copy.

set(nninf_header_dir ${PROJECT_BINARY_DIR}/third_party)
file(MAKE_DIRECTORY ${nninf_header_dir})

# Finds the folder that holds the remaining arguments, and links them. `package` is the name in Debian.
function(nninf_use_headers name package)
  find_path(
    NNINF_${name}_DIR ${ARGV2}
    HINTS ENV CPATH
    PATHS /usr/local/include /usr/include
    PATH_SUFFIXES eigen3
    NO_CMAKE_FIND_ROOT_PATH NO_SYSTEM_ENVIRONMENT_PATH)
  if(NOT NNINF_${name}_DIR)
    message(FATAL_ERROR "nninf needs the headers <${ARGV2}>. On Debian or Ubuntu: apt install ${package}")
  endif()
  foreach(entry IN LISTS ARGN)
    file(CREATE_LINK ${NNINF_${name}_DIR}/${entry} ${nninf_header_dir}/${entry} SYMBOLIC)
  endforeach()
endfunction()

nninf_use_headers(BOOST libboost-dev boost)
nninf_use_headers(EIGEN libeigen3-dev Eigen)
nninf_use_headers(FAST_FLOAT libfast-float-dev fast_float)
nninf_use_headers(FMT libfmt-dev fmt)
nninf_use_headers(JSON nlohmann-json3-dev nlohmann)
nninf_use_headers(XTENSOR libxtensor-dev xtensor)
nninf_use_headers(XTL xtl-dev xtl)
if(NOT EMSCRIPTEN)
  nninf_use_headers(XTENSOR_BLAS libxtensor-blas-dev xtensor-blas xflens)
endif()
if(NNINF_BUILD_CLI)
  nninf_use_headers(CLI11 libcli11-dev CLI)
endif()
if(NNINF_BUILD_TESTS)
  nninf_use_headers(CATCH2 catch2 catch2)
  if(NOT EXISTS ${nninf_header_dir}/catch2/catch.hpp)
    find_package(Catch2 3 REQUIRED)
  endif()
endif()

add_library(nninf_headers INTERFACE)
target_include_directories(nninf_headers SYSTEM INTERFACE ${nninf_header_dir})

# Header-only fmt costs seconds in each unit that formats, so the version that we know is compiled once.
file(STRINGS ${nninf_header_dir}/fmt/core.h fmt_9 REGEX "define FMT_VERSION 9....$")
if(fmt_9)
  set(nninf_fmt_units ${CMAKE_CURRENT_LIST_DIR}/fmt_definitions.cpp)
else()
  set(nninf_fmt_units "")
  target_compile_definitions(nninf_headers INTERFACE FMT_HEADER_ONLY)
endif()

# An installed package keeps these options, so they ask which compiler they meet.
# Clang 19 finds the `rebind_container` of xtensor before 0.26 ambiguous.
set(nninf_language_options "")
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang"
   AND CMAKE_CXX_COMPILER_VERSION MATCHES "^19\\."
   AND EXISTS ${nninf_header_dir}/xtensor/xtensor_config.hpp)
  set(nninf_language_options
      "$<$<AND:$<CXX_COMPILER_ID:Clang>,$<VERSION_LESS:$<CXX_COMPILER_VERSION>,20>>:-Xclang=-fno-relaxed-template-template-args>")
endif()

# From version 22, Clang prunes a compiled module, and drops parts of the standard library that the importers of
# nninf.standard need.
list(APPEND nninf_language_options
     "$<$<AND:$<CXX_COMPILER_ID:Clang>,$<VERSION_GREATER_EQUAL:$<CXX_COMPILER_VERSION>,22>>:-fno-modules-reduced-bmi>")
