# Every FOLDER/test_NAME.c is a CUnit program and every e2e/test_NAME.sh a script; CTest knows
# them as FOLDER.NAME. Status 77 means skipped, which a strict build takes as a failure.
find_library(CUNIT_LIBRARY cunit)
find_path(CUNIT_INCLUDE_DIR CUnit/CUnit.h)
if(NOT CUNIT_LIBRARY OR NOT CUNIT_INCLUDE_DIR)
  lvds_skip("the tests" "CUnit")
  return()
endif()

function(lvds_test_name result file)
  string(REGEX REPLACE "test_([^/]*)\\.[a-z]+$" "\\1" name "${file}")
  string(REPLACE "/" "." name "${name}")
  set(${result} "${name}" PARENT_SCOPE)
endfunction()

function(lvds_add_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 300 ENVIRONMENT
    "LVDS_BUILD=${PROJECT_BINARY_DIR};LVDS_SOURCE=${PROJECT_SOURCE_DIR};LVDS_SANITIZE=${LVDS_SANITIZE}")
  if(NOT LVDS_STRICT)
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
  endif()
endfunction()

set(folders simd base link codec wire pattern)
file(GLOB support CONFIGURE_DEPENDS support/*.c)
if(LVDS_FULL)
  list(APPEND folders io formats analysis pipeline)
  file(GLOB file_support CONFIGURE_DEPENDS support/files/*.c)
endif()

add_library(test_support STATIC ${support} ${file_support})
target_include_directories(test_support PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_definitions(test_support PUBLIC LVDS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC lvds_static lvds_internal "${CUNIT_LIBRARY}")

function(lvds_unit_tests folder)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}"
       "${folder}/test_*.c")
  foreach(file IN LISTS files)
    lvds_test_name(name "${file}")
    add_executable(${name} "${file}")
    target_link_libraries(${name} PRIVATE ${ARGN} test_support)
    lvds_add_test(${name} ${name})
  endforeach()
endfunction()

foreach(folder IN LISTS folders)
  lvds_unit_tests(${folder})
endforeach()
include(simd/Emulated.cmake OPTIONAL)

if(NOT TARGET lvds)
  return()
endif()
if(TARGET lvds_view_state)
  lvds_unit_tests(viewer lvds_view_state)
endif()

# Programs that the scripts use.
file(GLOB programs CONFIGURE_DEPENDS programs/*.c)
foreach(file IN LISTS programs)
  get_filename_component(name "${file}" NAME_WE)
  add_executable(${name} "${file}")
  target_link_libraries(${name} PRIVATE test_support)
endforeach()

add_library(failing_malloc MODULE preload/failing_malloc.c)

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" e2e/test_*.sh)
foreach(file IN LISTS scripts)
  lvds_test_name(name "${file}")
  file(STRINGS "${file}" plain_only REGEX "^# Not under sanitizers:")
  if(NOT (plain_only AND LVDS_SANITIZE))
    lvds_add_test(${name} bash "${CMAKE_CURRENT_SOURCE_DIR}/${file}")
  endif()
endforeach()

# fuzz/fuzz_NAME.c is a libFuzzer target. In an ordinary build it replays fuzz/corpus/NAME instead,
# which holds its seeds and every input that once crashed it.
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/fuzz_*.c)
foreach(file IN LISTS fuzzers)
  get_filename_component(target "${file}" NAME_WE)
  string(REPLACE "fuzz_" "" name ${target})
  add_executable(${target} "${file}")
  target_link_libraries(${target} PRIVATE test_support)
  if(LVDS_FUZZ)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(${target} PRIVATE fuzz/replay.c)
    lvds_add_test(fuzz.${name} ${target} "${CMAKE_CURRENT_SOURCE_DIR}/fuzz/corpus/${name}")
  endif()
endforeach()
