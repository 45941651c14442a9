# The wheel's native part: the C library and the command, each with OpenBLAS linked in. pip runs this.
cmake_minimum_required(VERSION 3.28)

include(${CMAKE_CURRENT_LIST_DIR}/FindCompiler.cmake)
project(nninf_python LANGUAGES C CXX)

set(CMAKE_PLATFORM_NO_VERSIONED_SONAME ON) # a wheel holds no links
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG") # as tested, in the preset `native`
set(NNINF_BUILD_CLI ON)
add_subdirectory(.. nninf)

install(TARGETS nninf_c nninf_cli DESTINATION nninf/_native COMPONENT python)
