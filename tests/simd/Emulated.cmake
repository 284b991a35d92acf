# Runs the AVX-512 kernels through SIMDe, so that they are tested on processors that lack them.
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  return()
endif()
find_path(SIMDE_INCLUDE_DIR simde/x86/gfni.h)
if(NOT SIMDE_INCLUDE_DIR)
  lvds_skip("the emulated AVX-512 test" "SIMDe")
  return()
endif()

# The emulated object comes first, so the linker leaves the library's native one out.
add_library(emulated_avx512 OBJECT "${PROJECT_SOURCE_DIR}/simd/pixel_avx512.c")
target_include_directories(emulated_avx512 SYSTEM BEFORE PRIVATE simd/emulated "${SIMDE_INCLUDE_DIR}")
target_link_libraries(emulated_avx512 PRIVATE lvds_internal)
target_compile_options(emulated_avx512 PRIVATE -O1 -Wno-psabi -fno-sanitize=all)
set_target_properties(emulated_avx512 PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

add_executable(simd.pixel_avx512_emulated simd/test_pixel.c $<TARGET_OBJECTS:emulated_avx512>)
target_compile_definitions(simd.pixel_avx512_emulated PRIVATE EMULATED_AVX512)
target_link_libraries(simd.pixel_avx512_emulated PRIVATE test_support)
lvds_add_test(simd.pixel_avx512_emulated simd.pixel_avx512_emulated)
