# What other projects find, the manual, and the DEB and TGZ packages.
include(CMakePackageConfigHelpers)

set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/hdrsink")
set(built "${PROJECT_BINARY_DIR}/${config_dir}")
file(RELATIVE_PATH HDRSINK_CONFIG_TO_BINDIR
    "/prefix/${config_dir}" "/prefix/${CMAKE_INSTALL_BINDIR}")
configure_file(manifests/hdrsinkConfig.cmake.in "${built}/hdrsinkConfig.cmake" @ONLY)
configure_file(manifests/hdrsinkAddTest.cmake "${built}/hdrsinkAddTest.cmake" COPYONLY)
# A release keeps all that was written against an earlier one.
write_basic_package_version_file("${built}/hdrsinkConfigVersion.cmake"
    COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(DIRECTORY "${built}/" DESTINATION "${config_dir}")

install(FILES README.md DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DOCDIR}")
# These two libraries are compiled in, so their licences travel with the binaries.
foreach(library jansson xxhash)
    install(FILES "/usr/share/doc/lib${library}-dev/copyright" OPTIONAL
        DESTINATION "${CMAKE_INSTALL_DOCDIR}" RENAME "copyright.${library}")
endforeach()

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_CONTACT "The hdrsink project")
set(CPACK_PACKAGE_VENDOR "The hdrsink project")
set(CPACK_PACKAGE_FILE_NAME "hdrsink-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_PACKAGE_DESCRIPTION
    "Runs unmodified Vulkan applications with no GPU and no monitor, writes each
present as a PQ/BT.2020 image with its HDR metadata, checks the application's
HDR path, and compares the frames with goldens.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS mesa-vulkan-drivers)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS xvfb)
# CPack would add two scripts that call ldconfig, and for their sake dpkg would remember a removed
# package. Nothing links to our libraries. Naming scripts that do not exist is the only switch.
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA left-out-on-purpose/postinst left-out-on-purpose/postrm)
include(CPack)
