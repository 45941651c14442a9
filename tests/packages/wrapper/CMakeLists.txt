# A user's project without modules.
cmake_minimum_required(VERSION 3.19)
project(user LANGUAGES CXX)

find_package(nninf 0.2 REQUIRED)

add_executable(user ../../../examples/wrapper.cpp)
set_target_properties(user PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF COMPILE_WARNING_AS_ERROR ON)
target_compile_options(user PRIVATE $<IF:$<CXX_COMPILER_ID:MSVC>,/W3,-Wall -Wextra -Wpedantic>)
target_link_libraries(user PRIVATE nninf::c)
