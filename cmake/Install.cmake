# Headers, examples, the CMake package and the uninstall target.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-mimopilot)
write_basic_package_version_file(gnuradio-mimopilotConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(EXPORT gnuradio-mimopilotTargets NAMESPACE gnuradio:: DESTINATION ${package_dir})
install(FILES cmake/gnuradio-mimopilotConfig.cmake
              ${PROJECT_BINARY_DIR}/gnuradio-mimopilotConfigVersion.cmake
        DESTINATION ${package_dir})
install(DIRECTORY include/gnuradio TYPE INCLUDE)
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/mimopilot
        OPTIONAL)

add_custom_target(uninstall
    COMMAND ${CMAKE_COMMAND} -DMANIFEST=${PROJECT_BINARY_DIR}/install_manifest.txt
            -P ${PROJECT_SOURCE_DIR}/cmake/Uninstall.cmake
    VERBATIM)
