# What `cmake --install` puts in place for users of the library, and the Debian package.
include(CMakePackageConfigHelpers)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/lvds")

install(DIRECTORY include/lvds TYPE INCLUDE)
install(TARGETS lvds_shared EXPORT lvds-shared)
install(TARGETS lvds_static EXPORT lvds-static)
install(EXPORT lvds-shared NAMESPACE lvds:: DESTINATION "${package_folder}")
install(EXPORT lvds-static NAMESPACE lvds:: DESTINATION "${package_folder}")

set(private_modules "")
if(LVDS_FULL)
  list(JOIN LVDS_MODULES " " private_modules)
  # Flags and not Requires.private, which would make users of the shared library install the
  # development files of all of these.
  list(JOIN LVDS_DEPS_LDFLAGS " " private_flags)
endif()
configure_file(cmake/lvds-config.cmake.in lvds-config.cmake @ONLY)
write_basic_package_version_file(lvds-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/lvds-config.cmake"
              "${PROJECT_BINARY_DIR}/lvds-config-version.cmake" DESTINATION "${package_folder}")

# Paths are relative to the file itself, so that an unpacked or moved installation works.
file(RELATIVE_PATH to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/lvds.pc.in lvds.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/lvds.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs samples TYPE DOC USE_SOURCE_PERMISSIONS)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The lvds authors")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "The lvds program and viewer, and liblvds with its headers. They turn test\npatterns into lane streams, and instrument captures into pictures.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS fonts-dejavu-core)
# Only linking the static library needs these.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libpng-dev, zlib1g-dev, libzip-dev, libdeflate-dev, libinih-dev, libjansson-dev")
include(CPack)
