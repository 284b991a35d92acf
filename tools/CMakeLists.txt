# The programs. They see only the public headers.
file(GLOB command_files CONFIGURE_DEPENDS cli/commands/*.c)
set(rows "")
foreach(file IN LISTS command_files)
  get_filename_component(name "${file}" NAME_WE)
  string(APPEND rows "COMMAND(${name})\n")
endforeach()
file(GENERATE OUTPUT "${CMAKE_CURRENT_BINARY_DIR}/commands.inc" CONTENT "${rows}")

file(GLOB frame_files CONFIGURE_DEPENDS cli/*.c)
list(FILTER frame_files EXCLUDE REGEX "/(main|manual)\\.c$")
add_library(lvds_cli STATIC ${frame_files} ${command_files})
target_include_directories(lvds_cli PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}" cli
                                    PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(lvds_cli PUBLIC lvds_static m)

add_executable(lvds cli/main.c)
target_link_libraries(lvds PRIVATE lvds_cli)
set_target_properties(lvds PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
install(TARGETS lvds)

if(NOT CMAKE_CROSSCOMPILING)
  add_executable(lvds_manual cli/manual.c)
  target_link_libraries(lvds_manual PRIVATE lvds_cli)
  add_custom_command(OUTPUT lvds.1 lvds.bash _lvds DEPENDS lvds_manual
    COMMAND lvds_manual man > lvds.1
    COMMAND lvds_manual bash > lvds.bash
    COMMAND lvds_manual zsh > _lvds)
  add_custom_target(manual ALL DEPENDS lvds.1 lvds.bash _lvds)
  set(here "${CMAKE_CURRENT_BINARY_DIR}")
  install(FILES "${here}/lvds.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
  install(FILES "${here}/lvds.bash" RENAME lvds
          DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
  install(FILES "${here}/_lvds" DESTINATION "${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions")
endif()

if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/viewer/CMakeLists.txt")
  add_subdirectory(viewer)
endif()
