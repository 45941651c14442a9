# cmake -P RunSuite.cmake -- COMMAND...
# Runs a Catch2 program, and fails unless it exits with 0 having passed at least one assertion.

set(command "")
math(EXPR last "${CMAKE_ARGC} - 1")
foreach(index RANGE 4 ${last})
  list(APPEND command "${CMAKE_ARGV${index}}")
endforeach()

execute_process(COMMAND ${command}
                RESULT_VARIABLE status OUTPUT_VARIABLE output ECHO_OUTPUT_VARIABLE)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "The suite failed: ${status}")
elseif(NOT output MATCHES "All tests passed[^(]* \\([1-9]") # under Node it is in colour
  message(FATAL_ERROR "The suite ran no test")
endif()
