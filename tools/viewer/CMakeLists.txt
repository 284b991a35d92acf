# The viewer is a program of its own, so that lvds runs where SDL is not installed. Its state needs
# no SDL and is tested without it.
file(GLOB state_files CONFIGURE_DEPENDS state/*.c)
add_library(lvds_view_state STATIC ${state_files})
target_include_directories(lvds_view_state PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(lvds_view_state PUBLIC lvds_cli Threads::Threads)

pkg_check_modules(LVDS_VIEW_DEPS QUIET IMPORTED_TARGET sdl2>=2.0.16 SDL2_ttf>=2.0.18 fontconfig)
if(NOT LVDS_VIEW_DEPS_FOUND)
  lvds_skip("the viewer" "SDL2, SDL2_ttf and fontconfig")
  return()
endif()

file(GLOB window_files CONFIGURE_DEPENDS window/*.c)
add_executable(lvds_view main.c ${window_files})
target_link_libraries(lvds_view PRIVATE lvds_view_state PkgConfig::LVDS_VIEW_DEPS)
set_target_properties(lvds_view PROPERTIES OUTPUT_NAME lvds-view
                                           RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
install(TARGETS lvds_view)
