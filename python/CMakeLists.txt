# The wheel's native part: the C library and the command. pip runs this.
cmake_minimum_required(VERSION 3.28)

# scripts/dist.py has built them already, perhaps for another platform.
if(NNINF_PREBUILT)
  project(nninf_python LANGUAGES NONE)
  install(DIRECTORY ${NNINF_PREBUILT}/native/ DESTINATION nninf/_native USE_SOURCE_PERMISSIONS COMPONENT python)
  install(FILES ${NNINF_PREBUILT}/THIRD_PARTY_NOTICES.txt DESTINATION ${SKBUILD_METADATA_DIR}/licenses COMPONENT python)
  add_custom_target(nninf_c)
  add_custom_target(nninf_cli)
  return()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/FindCompiler.cmake)
project(nninf_python LANGUAGES C CXX)

set(CMAKE_PLATFORM_NO_VERSIONED_SONAME ON) # a wheel holds no links
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG") # as tested, in the preset `native`
set(NNINF_BUILD_CLI ON)
set(NNINF_PORTABLE ON CACHE BOOL "")
set(NNINF_JOIN_UNITS ON CACHE BOOL "")
add_subdirectory(.. nninf)

find_package(Python REQUIRED COMPONENTS Interpreter)
set(notices ${PROJECT_BINARY_DIR}/THIRD_PARTY_NOTICES.txt)
execute_process(COMMAND ${Python_EXECUTABLE} ${PROJECT_SOURCE_DIR}/../scripts/gather_notices.py command ${notices}
                COMMAND_ERROR_IS_FATAL ANY)

install(TARGETS nninf_c nninf_cli DESTINATION nninf/_native COMPONENT python)
install(FILES ${notices} DESTINATION ${SKBUILD_METADATA_DIR}/licenses COMPONENT python)
