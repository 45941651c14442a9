# The wheel's native part: the C library and the command, each with OpenBLAS linked in. pip runs this.
cmake_minimum_required(VERSION 3.28)

include(${CMAKE_CURRENT_LIST_DIR}/FindCompiler.cmake)
project(nninf_python LANGUAGES C CXX)

set(CMAKE_PLATFORM_NO_VERSIONED_SONAME ON) # a wheel holds no links
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG") # as tested, in the preset `native`
set(NNINF_BUILD_CLI ON)
add_subdirectory(.. nninf)

include(CheckSymbolExists)
check_symbol_exists(__GLIBC__ features.h has_glibc)
if(has_glibc AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  add_library(older_symbols OBJECT ../cmake/older_symbols.c)
  set_target_properties(older_symbols PROPERTIES POSITION_INDEPENDENT_CODE ON)
  foreach(binary nninf_c nninf_cli)
    target_sources(${binary} PRIVATE $<TARGET_OBJECTS:older_symbols>)
    target_link_options(${binary} PRIVATE LINKER:--wrap=hypot)
  endforeach()
endif()

find_package(Python REQUIRED COMPONENTS Interpreter)
set(notices ${PROJECT_BINARY_DIR}/THIRD_PARTY_NOTICES.txt)
execute_process(COMMAND ${Python_EXECUTABLE} ${PROJECT_SOURCE_DIR}/../scripts/gather_notices.py command ${notices}
                COMMAND_ERROR_IS_FATAL ANY)

install(TARGETS nninf_c nninf_cli DESTINATION nninf/_native COMPONENT python)
install(FILES ${notices} DESTINATION ${SKBUILD_METADATA_DIR}/licenses COMPONENT python)
