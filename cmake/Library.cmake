# liblvds, static and shared, from one set of objects.

# Collects the C files below the given folders.
function(lvds_sources result)
  list(TRANSFORM ARGN APPEND "/*.c")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${ARGN})
  set(${result} ${files} PARENT_SCOPE)
endfunction()

# A kernel file's suffix names its instruction set. Only that file gets the flags, so the binary
# runs anywhere.
function(lvds_kernel_set suffix processors)
  set(files ${sources})
  list(FILTER files INCLUDE REGEX "_${suffix}\\.c$")
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(${processors})$")
    set_source_files_properties(${files} PROPERTIES COMPILE_OPTIONS "${ARGN}")
  else()
    list(FILTER sources EXCLUDE REGEX "_${suffix}\\.c$")
    set(sources ${sources} PARENT_SCOPE)
  endif()
endfunction()

lvds_sources(sources simd src/base src/link src/raster src/codec src/wire src/pattern src/solve)
lvds_kernel_set(avx2 "x86_64|AMD64" -mavx2 -mbmi -mbmi2 -mpopcnt)
lvds_kernel_set(avx512 "x86_64|AMD64" -mavx512bw -mavx512vl -mavx512vbmi -mgfni -mbmi -mbmi2)
lvds_kernel_set(neon "aarch64|arm64")

set(libraries m)
if(LVDS_FULL)
  lvds_sources(file_sources src/io src/formats src/analysis src/pipeline)
  list(APPEND sources ${file_sources})
  include("${CMAKE_CURRENT_LIST_DIR}/Panels.cmake")
  list(APPEND libraries PkgConfig::LVDS_DEPS Threads::Threads)
endif()

# What code inside the library, and its tests, may include.
add_library(lvds_internal INTERFACE)
target_include_directories(lvds_internal INTERFACE
  "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/src" "${PROJECT_SOURCE_DIR}"
  "${PROJECT_BINARY_DIR}/generated")
target_link_libraries(lvds_internal INTERFACE ${libraries})

add_library(lvds_objects OBJECT ${sources})
target_link_libraries(lvds_objects PRIVATE lvds_internal)
target_compile_definitions(lvds_objects PRIVATE LVDS_VERSION="${PROJECT_VERSION}")
set_target_properties(lvds_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                                              C_VISIBILITY_PRESET hidden)
target_compile_options(lvds_objects PRIVATE -fno-semantic-interposition)

add_library(lvds_static STATIC $<TARGET_OBJECTS:lvds_objects>)
add_library(lvds_shared SHARED $<TARGET_OBJECTS:lvds_objects>)
set_target_properties(lvds_static PROPERTIES OUTPUT_NAME lvds EXPORT_NAME static)
set_target_properties(lvds_shared PROPERTIES OUTPUT_NAME lvds EXPORT_NAME lvds
                                             VERSION ${PROJECT_VERSION} SOVERSION 0)
foreach(library lvds_static lvds_shared)
  target_link_libraries(${library} PRIVATE ${libraries})
  target_include_directories(${library} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endforeach()
add_library(lvds::lvds ALIAS lvds_shared)
add_library(lvds::static ALIAS lvds_static)
