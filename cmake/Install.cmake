# Headers, the manual, the CMake package and the uninstall target.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-mimopilot)
write_basic_package_version_file(gnuradio-mimopilotConfigVersion.cmake
                                 COMPATIBILITY SameMinorVersion)
install(EXPORT gnuradio-mimopilotTargets NAMESPACE gnuradio:: DESTINATION ${package_dir})
install(FILES cmake/gnuradio-mimopilotConfig.cmake
              ${PROJECT_BINARY_DIR}/gnuradio-mimopilotConfigVersion.cmake
        DESTINATION ${package_dir})
install(DIRECTORY include/gnuradio TYPE INCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES LICENSE MANIFEST.md README.md TYPE DOC)

add_custom_target(uninstall
    COMMAND ${CMAKE_COMMAND} -DMANIFEST=${PROJECT_BINARY_DIR}/install_manifest.txt
            -P ${PROJECT_SOURCE_DIR}/cmake/Uninstall.cmake
    VERBATIM)
