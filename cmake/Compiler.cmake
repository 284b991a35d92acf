# The language level, warnings and sanitizers of everything in this project.
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64)
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wformat=2 -Wvla
                    -Wno-missing-field-initializers
                    "$<$<COMPILE_LANGUAGE:C>:-Wmissing-prototypes;-Wstrict-prototypes>")
# Fused multiply-adds would make recovered clocks, and so output, differ between processors.
add_compile_options(-ffp-contract=off)
if(LVDS_STRICT)
  add_compile_options(-Werror)
endif()

if(LVDS_SANITIZE)
  add_compile_options(-fsanitize=${LVDS_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(LVDS_SANITIZED)
  add_link_options(-fsanitize=${LVDS_SANITIZE})
endif()
if(LVDS_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# Says that an optional part is left out, which a strict build does not allow.
function(lvds_skip part needs)
  if(LVDS_STRICT)
    message(FATAL_ERROR "Cannot build ${part} without ${needs}")
  endif()
  message(STATUS "lvds: leaving out ${part}: install ${needs} to build it")
endfunction()
