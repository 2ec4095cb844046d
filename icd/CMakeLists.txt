file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(vulkan_hdrsink MODULE ${sources})
target_compile_options(vulkan_hdrsink PRIVATE ${HDRSINK_STRICT_WARNINGS})
target_link_libraries(vulkan_hdrsink PRIVATE hdrsink_wsi)
target_link_options(vulkan_hdrsink PRIVATE
    "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map" LINKER:-Bsymbolic LINKER:-z,now)
# TSan's atexit forgets which library a handler came from, and calls it after that is unloaded.
if(HDRSINK_SANITIZE MATCHES thread)
    target_link_options(vulkan_hdrsink PRIVATE LINKER:-z,nodelete)
endif()
hdrsink_place(vulkan_hdrsink "${CMAKE_INSTALL_LIBDIR}")

file(RELATIVE_PATH HDRSINK_MANIFEST_TO_LIBDIR
    "/prefix/${HDRSINK_MANIFEST_DIR}" "/prefix/${CMAKE_INSTALL_LIBDIR}")
configure_file(../manifests/hdrsink_icd.json.in "${PROJECT_BINARY_DIR}/${HDRSINK_MANIFEST}" @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/${HDRSINK_MANIFEST}" DESTINATION "${HDRSINK_MANIFEST_DIR}")
