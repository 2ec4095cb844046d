# The build tree has the shape of the installed one, and its parts find each other by relative
# paths. So both run where they are, and after they have been moved.
foreach(folder BINDIR LIBDIR DATADIR MANDIR DOCDIR)
    if(IS_ABSOLUTE "${CMAKE_INSTALL_${folder}}")
        file(RELATIVE_PATH CMAKE_INSTALL_${folder}
            "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_${folder}}")
    endif()
endforeach()

set(HDRSINK_PRIVATE_DIR "${CMAKE_INSTALL_LIBDIR}/hdrsink")
set(HDRSINK_MANIFEST_DIR "${CMAKE_INSTALL_DATADIR}/vulkan/icd.d")
set(HDRSINK_MANIFEST "${HDRSINK_MANIFEST_DIR}/hdrsink_icd.${CMAKE_SYSTEM_PROCESSOR}.json")
file(RELATIVE_PATH HDRSINK_BIN_TO_PREFIX "/prefix/${CMAKE_INSTALL_BINDIR}" "/prefix")

# Builds a target into `folder` of the tree, and installs it there.
function(hdrsink_place target folder)
    set_target_properties(${target} PROPERTIES
        RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/${folder}>"
        LIBRARY_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/${folder}>")
    install(TARGETS ${target} DESTINATION "${folder}")
endfunction()
