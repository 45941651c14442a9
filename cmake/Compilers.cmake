# Sets nninf_compiler_problem unless this project can build C++ modules. The installed package reads it too.

set(nninf_compiler_problem "")
set(nninf_compiler "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
if(CMAKE_VERSION VERSION_LESS 3.28
   OR NOT CMAKE_GENERATOR MATCHES Ninja
   OR NOT ((CMAKE_CXX_COMPILER_ID STREQUAL Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 19)
           OR (CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 15)))
  string(CONCAT nninf_compiler_problem
         "`import nninf;` needs Clang 19 or GCC 15, or later, with CMake 3.28 and Ninja, but this is "
         "${nninf_compiler} with CMake ${CMAKE_VERSION} and ${CMAKE_GENERATOR}. With any C++17 compiler, use the "
         "wrapper instead: take a release's archive, #include <nninf.hpp>, and link nninf::c.")
endif()
