# Chooses a compiler that can build C++20 modules, or says what to install. CXX overrides the choice.

# Sets `result` false unless `compiler` is Clang 19 or later, or GCC 14 or later.
function(nninf_builds_modules result compiler)
  execute_process(COMMAND ${compiler} --version OUTPUT_VARIABLE banner ERROR_QUIET)
  execute_process(COMMAND ${compiler} -dumpversion OUTPUT_VARIABLE version ERROR_QUIET)
  string(REGEX MATCH "^[0-9]+" major "${version}")
  if(NOT major OR major LESS 14 OR (banner MATCHES "clang" AND major LESS 19))
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

set(found TRUE)
if(NOT "$ENV{CXX}" STREQUAL "")
  separate_arguments(chosen UNIX_COMMAND "$ENV{CXX}")
  nninf_builds_modules(found "${chosen}")
  set(problem "CXX is '$ENV{CXX}', which is missing or too old")
elseif(NOT CMAKE_CXX_COMPILER)
  find_program(found_compiler NAMES clang++-19 clang++-20 clang++-21 clang++ VALIDATOR nninf_builds_modules)
  if(found_compiler)
    set(ENV{CXX} ${found_compiler})
    if("$ENV{CC}" STREQUAL "")
      string(REPLACE "clang++" "clang" c_compiler ${found_compiler})
      set(ENV{CC} ${c_compiler})
    endif()
  else()
    set(found FALSE)
    set(problem "none was found")
  endif()
endif()

if(NOT found)
  message(
    FATAL_ERROR
      "nninf is built from C++20 modules, which needs Clang 19 or later: ${problem}. On Debian 12:\n"
      "  sudo apt install clang-19 clang-tools-19 libopenblas-pthread-dev libboost-dev libcli11-dev "
      "libeigen3-dev libfast-float-dev libfmt-dev liblbfgspp-dev libxsimd-dev libxtensor-dev "
      "libxtensor-blas-dev nlohmann-json3-dev\n"
      "Then run pip again, with CXX unset or naming that compiler.")
endif()
