# A user's project. It fetches nninf if NNINF_GIT_URL is set, and otherwise finds it installed.
cmake_minimum_required(VERSION 3.28)
project(user LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)

if(NNINF_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(nninf GIT_REPOSITORY ${NNINF_GIT_URL} GIT_TAG ${NNINF_GIT_TAG} EXCLUDE_FROM_ALL)
  FetchContent_MakeAvailable(nninf)
else()
  find_package(nninf 0.1 REQUIRED)
endif()

add_executable(user main.cpp)
target_link_libraries(user PRIVATE nninf::nninf)
