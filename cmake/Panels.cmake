# Turns the built-in panel files into rows of a C table: {"name", "text"}.
file(GLOB panel_files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/link/panels/*.ini")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${panel_files})

set(rows "")
foreach(file IN LISTS panel_files)
  get_filename_component(name "${file}" NAME_WLE)
  file(READ "${file}" text)
  string(REGEX REPLACE "([\\\"])" "\\\\\\1" text "${text}")
  string(REPLACE "\n" "\\n\"\n \"" text "${text}")
  string(APPEND rows "{\"${name}\",\n \"${text}\"},\n")
endforeach()

file(WRITE "${PROJECT_BINARY_DIR}/generated/panels.new" "${rows}")
configure_file("${PROJECT_BINARY_DIR}/generated/panels.new"
               "${PROJECT_BINARY_DIR}/generated/panels.inc" COPYONLY)
