# Programs that use an installed obca, as a user's would: the tests, the manual's examples and the benchmark.
cmake_minimum_required(VERSION 3.20)
project(obca_tests LANGUAGES C CXX)

set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror)
set(root ${PROJECT_SOURCE_DIR}/../..)

find_package(obca 1 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(by_pkg_config REQUIRED IMPORTED_TARGET obca)
find_package(GTest REQUIRED)
find_package(Threads REQUIRED)
enable_testing()

function(add_program name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" LINK)
  add_executable(${name} ${given_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} ${given_LINK})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

add_program(c_test test.c LINK PkgConfig::by_pkg_config Threads::Threads m)
add_program(cpp_test test.cpp LINK obca::obca GTest::gtest_main)
add_program(signals signals.c LINK obca::obca)
add_program(plugin_host plugin_host.c LINK ${CMAKE_DL_LIBS})
target_compile_definitions(plugin_host PRIVATE LIBRARY="$<TARGET_FILE:obca::obca>")
add_program(nav2_core_test ${root}/ros/obca_nav2/test/core_test.cpp ${root}/ros/obca_nav2/src/core.cpp
            LINK obca::obca GTest::gtest_main)

file(READ ${root}/docs/c.md page)
foreach(language c cpp)
  string(REGEX MATCH "```${language}\n([^`]*)```" found "${page}")
  file(WRITE ${PROJECT_BINARY_DIR}/manual.${language} "${CMAKE_MATCH_1}")
  add_program(manual_${language} ${PROJECT_BINARY_DIR}/manual.${language} LINK obca::obca)
  set_tests_properties(manual_${language} PROPERTIES PASS_REGULAR_EXPRESSION "^ok")
endforeach()

add_executable(benchmark benchmark.c)
target_link_libraries(benchmark obca::obca)
