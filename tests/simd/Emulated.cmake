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
foreach(family pixel wire)
  set(name simd.${family}_avx512_emulated)
  add_library(${name}_kernels OBJECT "${PROJECT_SOURCE_DIR}/simd/${family}_avx512.c")
  target_include_directories(${name}_kernels SYSTEM BEFORE PRIVATE simd/emulated "${SIMDE_INCLUDE_DIR}")
  target_link_libraries(${name}_kernels PRIVATE lvds_internal)
  target_compile_definitions(${name}_kernels PRIVATE LVDS_SANITIZED) # compiles far sooner
  target_compile_options(${name}_kernels PRIVATE -O1 -Wno-psabi -fno-sanitize=all)
  set_target_properties(${name}_kernels PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

  add_executable(${name} simd/test_${family}.c $<TARGET_OBJECTS:${name}_kernels>)
  target_compile_definitions(${name} PRIVATE EMULATED_AVX512)
  target_link_libraries(${name} PRIVATE test_support)
  lvds_add_test(${name} ${name})
endforeach()
