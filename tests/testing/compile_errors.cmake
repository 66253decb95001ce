# Checks that each mistake in SOURCE gets one error that names it, in at most LENGTH characters on average.
#
#   cmake -DCOMPILER=g++ "-DINCLUDES=include;/usr/include/eigen3;/usr/include/suitesparse" \
#         -DSOURCE=$PWD/tests/testing/wrong_types.cxx -DLENGTH=1500 -P tests/testing/compile_errors.cmake

list(TRANSFORM INCLUDES PREPEND -I)
execute_process(COMMAND ${CMAKE_COMMAND} -E env LC_ALL=C ${COMPILER} -std=c++20 -fsyntax-only ${INCLUDES} ${SOURCE}
                OUTPUT_VARIABLE output ERROR_VARIABLE output)

# The length of the errors must not depend on where the project lies.
get_filename_component(root ${CMAKE_CURRENT_LIST_DIR}/../.. ABSOLUTE)
string(REPLACE "${root}/" "" output "${output}")

# Compilers quote the source, so a text counts only in a line of their own.
string(REPLACE ";" "," lines "${output}")
string(REGEX MATCHALL "(error|note|required): ?[^\n]*|required for the satisfaction[^\n]*" messages "${lines}")
file(STRINGS ${SOURCE} expected REGEX "^ *// expect: ")
foreach(line IN LISTS expected)
  string(REGEX REPLACE "^ *// expect: " "" text "${line}")
  string(FIND "${messages}" "${text}" position)
  if(position EQUAL -1)
    message(FATAL_ERROR "No error says \"${text}\":\n${output}")
  endif()
endforeach()

string(REGEX MATCHALL "error: " errors "${output}")
string(LENGTH "${output}" length)
list(LENGTH errors error_count)
list(LENGTH expected expected_count)
math(EXPR limit "${LENGTH} * ${expected_count}")
if(NOT error_count EQUAL expected_count OR length GREATER limit)
  message(FATAL_ERROR "${expected_count} mistakes gave ${error_count} errors in ${length} characters:\n${output}")
endif()
message(STATUS "${expected_count} mistakes gave ${error_count} errors in ${length} characters")
